/* Shows networkd and udev a driver and a permanent MAC for each link that has a file in CARDS, which is named after its
 * index and holds "MAC DRIVER". They ask for both with ioctl(), and udev's rules read the driver from a link in /sys. */
#include <linux/ethtool.h>
#include <linux/if.h>
#include <linux/sockios.h>
#include <stdarg.h>
#include <stdio.h>

#define CARDS "/run/netproof/cards"
#define MAC_BYTES 6
#define MAC_TEXT (3 * MAC_BYTES)

static int shows_cards;

__attribute__((constructor)) static void look_for_cards(void) { shows_cards = getenv("NETPROOF_CARDS") != NULL; }

struct line {
  char text[64];
};

/* It is empty if there is no such file. */
static struct line first_line(int folder, const char *path) {
  struct line line = {{0}};
  int saved = errno, fd = openat(folder, path, O_RDONLY | O_CLOEXEC);
  if (fd >= 0 && read(fd, line.text, sizeof line.text - 1) > 0) line.text[strcspn(line.text, "\n")] = 0;
  if (fd >= 0) close(fd);
  errno = saved;
  return line;
}

static struct line card_at(int64_t index) {
  char path[64];
  snprintf(path, sizeof path, CARDS "/%ld", index);
  return first_line(AT_FDCWD, path);
}

static int digit(char hex) { return hex <= '9' ? hex - '0' : hex - 'a' + 10; }

/* The name is looked up only once, as the kernel does it, since udev may be renaming the link. */
static int answer_for_card(int fd, const struct ifreq *request) {
  struct ethtool_drvinfo *info = (void *)request->ifr_data;
  struct ethtool_perm_addr *address = (void *)request->ifr_data;
  int wants_address = address->cmd == ETHTOOL_GPERMADDR && address->size >= MAC_BYTES;
  struct ifreq link = *request;
  if ((!wants_address && info->cmd != ETHTOOL_GDRVINFO) || syscall(SYS_ioctl, fd, SIOCGIFINDEX, &link) < 0) return 0;
  struct line card = card_at(link.ifr_ifindex);
  if (!*card.text) return 0;
  if (wants_address) {
    address->size = MAC_BYTES;
    for (int byte = 0; byte < MAC_BYTES; byte++) address->data[byte] = 16 * digit(card.text[3 * byte]) + digit(card.text[3 * byte + 1]);
  } else {
    *info = (struct ethtool_drvinfo){.cmd = ETHTOOL_GDRVINFO};
    snprintf(info->driver, sizeof info->driver, "%.31s", card.text + MAC_TEXT);
  }
  return 1;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  if (shows_cards && request == SIOCETHTOOL && answer_for_card(fd, argument)) return 0;
  return syscall(SYS_ioctl, fd, request, argument);
}

ssize_t readlinkat(int folder, const char *path, char *target, size_t room) {
  const char *name = shows_cards ? strrchr(path, '/') : NULL;
  if (name && !strcmp(name, "/driver")) {
    char beside[4096];
    snprintf(beside, sizeof beside, "%.*s/ifindex", (int)(name - path), path);
    struct line card = card_at(number(first_line(folder, beside).text));
    size_t length = *card.text ? snprintf(target, room, "../%s", card.text + MAC_TEXT) : 0;
    if (length) return length < room ? length : room;
  }
  return syscall(SYS_readlinkat, folder, path, target, room);
}

/* What a program calls instead if it was built with _FORTIFY_SOURCE=3, as Ubuntu's are. */
ssize_t __readlinkat_chk(int folder, const char *path, char *target, size_t room, size_t size) {
  return readlinkat(folder, path, target, room < size ? room : size);
}
