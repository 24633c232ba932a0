/* Keeps a daemon's descriptors over a restart, as systemd does for a unit with FileDescriptorStoreMax=.
 *
 *   keep_store        Starts a process that listens at STORE_ADDRESS, which is for the daemon's NOTIFY_SOCKET.
 *   empty_store       Has it close all that it holds.
 *   take_store FILE   Puts copies at descriptor 3 and up, and writes their count and their names to FILE.
 *
 * Our requests share one queue with the daemon's messages, so each is answered after all that came before it. */
#include <poll.h>
#include <stddef.h>
#include <sys/un.h>

#define STORE_ADDRESS "netproof-notify"
#define STORE_SIZE 512
#define NAME_SIZE 256

static struct pollfd stored[STORE_SIZE + 1];
static char stored_names[STORE_SIZE + 1][NAME_SIZE];
/* The first entry is the keeper's own socket. */
static int stored_count = 1;

/* `call` is bind or connect. */
static int store_socket(long call) {
  struct sockaddr_un address = {AF_UNIX, "\0" STORE_ADDRESS};
  int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (syscall(call, fd, &address, offsetof(struct sockaddr_un, sun_path) + sizeof STORE_ADDRESS) == 0) return fd;
  close(fd);
  return -1;
}

/* Sends or receives a text with at most one descriptor, which is -1 if there is none. */
static ssize_t carry(long call, int over, char *text, size_t size, int *fd) {
  union {
    struct cmsghdr head;
    char bytes[CMSG_SPACE(sizeof(int))];
  } control = {{CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS}};
  int *carried = (int *)CMSG_DATA(&control.head);
  *carried = *fd;
  size_t room = call == SYS_sendmsg && *fd < 0 ? 0 : sizeof control;
  struct msghdr message = {.msg_iov = &(struct iovec){text, size}, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = room};
  ssize_t length;
  while ((length = syscall(call, over, &message, MSG_NOSIGNAL)) < 0 && errno == EINTR) continue;
  *fd = length >= 0 && message.msg_controllen ? *carried : -1;
  return length;
}

static void drop_stored(int entry) {
  close(stored[entry].fd);
  stored[entry] = stored[--stored_count];
  memmove(stored_names[entry], stored_names[stored_count], NAME_SIZE);
}

/* `text` starts with a line break. networkd gives each descriptor a name of its own, so a name is stored only once. */
static void obey(const char *text, int fd) {
  char name[NAME_SIZE] = "stored";
  const char *named = strstr(text, "\nFDNAME=");
  if (named) snprintf(name, sizeof name, "%.*s", (int)strcspn(named + 8, "\n"), named + 8);
  int adds = fd >= 0 && strstr(text, "\nFDSTORE=1"), removes = adds || strstr(text, "\nFDSTOREREMOVE=1");
  for (int entry = stored_count - 1; entry > 0; entry--)
    if (!strcmp(text, "\nEMPTY") || (removes && !strcmp(stored_names[entry], name))) drop_stored(entry);
  for (int entry = 1; entry < stored_count && !strcmp(text, "\nTAKE"); entry++)
    carry(SYS_sendmsg, fd, stored_names[entry], NAME_SIZE, &(int){stored[entry].fd});
  if (adds && stored_count <= STORE_SIZE) {
    memmove(stored_names[stored_count], name, NAME_SIZE);
    stored[stored_count++] = (struct pollfd){.fd = fd};
  } else if (fd >= 0) {
    close(fd);
  }
}

static int keep_store(struct words *words) {
  (void)words;
  int listener = store_socket(SYS_bind);
  pid_t keeper = listener < 0 ? -1 : fork();
  if (keeper) return close(listener), keeper < 0 ? failed("listen at", STORE_ADDRESS) : 0;
  for (int fd = 0; fd < 64; fd++)
    if (fd != listener) close(fd);
  syscall(SYS_prctl, 15 /* PR_SET_NAME */, "netproof-store");
  stored[0] = (struct pollfd){.fd = listener, .events = POLLIN};
  for (char text[4096] = "\n";;) {
    if (poll(stored, stored_count, -1) < 0) continue;
    /* Such as that of a tap link which has been deleted. */
    for (int entry = stored_count - 1; entry > 0; entry--)
      if (stored[entry].revents) drop_stored(entry);
    int fd = -1;
    ssize_t length = stored[0].revents ? carry(SYS_recvmsg, listener, text + 1, sizeof text - 2, &fd) : -1;
    if (length >= 0) text[length + 1] = 0, obey(text, fd);
  }
}

/* Returns how many descriptors came in answer. They are in `stored`, above those that take_store hands out. */
static int ask_store(char *request) {
  int keeper = store_socket(SYS_connect), pair[2], count = 0;
  if (keeper < 0 || socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) < 0) return -1;
  carry(SYS_sendmsg, keeper, request, strlen(request), &(int){pair[1]});
  close(keeper), close(pair[1]);
  for (int fd = -1; carry(SYS_recvmsg, pair[0], stored_names[count], NAME_SIZE, &fd) > 0; close(fd))
    stored[count++].fd = syscall(SYS_fcntl, fd, F_DUPFD_CLOEXEC, 3 + STORE_SIZE);
  close(pair[0]);
  return count;
}

static int empty_store(struct words *words) {
  (void)words;
  return ask_store("EMPTY") < 0 ? failed("reach", STORE_ADDRESS) : 0;
}

static int take_store(struct words *words) {
  const char *path = next_word(&words);
  int count = ask_store("TAKE");
  FILE *file = count < 0 ? NULL : fopen(path, "we");
  if (!file) return failed("take from", STORE_ADDRESS);
  fprintf(file, "%d ", count);
  for (int entry = 0; entry < count; entry++) fprintf(file, "%s%s", entry ? ":" : "", stored_names[entry]);
  fprintf(file, "\n");
  fclose(file);
  for (int entry = 0; entry < count; entry++) dup2(stored[entry].fd, 3 + entry);
  return 0;
}

BUILTIN(keep_store);
BUILTIN(empty_store);
BUILTIN(take_store);
