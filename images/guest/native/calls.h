/* The functions of calls.sh as builtins. */
#include <errno.h>
#include <linux/if.h>
#include <linux/random.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/socket.h>

static int failed(const char *what, const char *path) {
  fprintf(stderr, "cannot %s %s: %s\n", what, path, strerror(errno));
  return 1;
}

static int make_folders(struct words *words) {
  for (char path[4096]; words;) {
    snprintf(path, sizeof path, "%s/", next_word(&words));
    for (char *end = path + 1; (end = strchr(end, '/')); *end++ = '/') {
      *end = 0;
      if (syscall(SYS_mkdirat, AT_FDCWD, path, 0777) < 0 && errno != EEXIST) return failed("make", path);
    }
  }
  return 0;
}

static int remove_files(struct words *words) {
  for (const char *path; words;)
    if (unlink(path = next_word(&words)) < 0 && errno != ENOENT) return failed("remove", path);
  return 0;
}

static int make_link(struct words *words) {
  const char *target = next_word(&words), *path = next_word(&words);
  return symlink(target, path) < 0 ? failed("link", path) : 0;
}

static int copy_in(struct words *words) {
  static char bytes[1 << 16];
  int from = number(next_word(&words));
  const char *path = next_word(&words);
  int to = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  ssize_t length = -1;
  for (off_t done = 0; to >= 0 && (length = pread(from, bytes, sizeof bytes, done)) > 0; done += length)
    if (write(to, bytes, length) != length) break;
  int result = length == 0 ? 0 : failed("write", path);
  if (to >= 0) close(to);
  return result;
}

/* It knows the options that enter-namespaces.sh uses: bind, ro, rw and defaults by themselves, or else the file system's own. */
static int mount_as(const char *source, const char *target, const char *type, const char *options) {
  int flags = !strcmp(options, "bind") ? MS_BIND : !strcmp(options, "ro") ? MS_RDONLY : 0;
  int is_own = !flags && strcmp(options, "rw") && strcmp(options, "defaults");
  return mount(source, target, type, flags, is_own ? options : NULL) < 0 ? failed("mount", target) : 0;
}

static int mount_one(struct words *words) {
  const char *source = next_word(&words), *target = next_word(&words), *type = next_word(&words);
  return mount_as(source, target, type, next_word(&words));
}

static int mount_all(struct words *words) {
  const char *path = next_word(&words);
  FILE *file = fopen(path, "re");
  if (!file) return failed("read", path);
  int result = 0;
  for (char line[4096], *rest; !result && (rest = fgets(line, sizeof line, file));) {
    const char *source = strsep(&rest, " "), *target = strsep(&rest, " "), *type = strsep(&rest, " ");
    result = mount_as(source, target, type, strsep(&rest, "\n"));
  }
  fclose(file);
  return result;
}

static int move_in(struct words *words) {
  (void)words;
  if (sethostname("netproof", 8) == 0 && syscall(SYS_pivot_root, ".", ".") == 0 && umount2(".", MNT_DETACH) == 0) return 0;
  return failed("move into", "the new root");
}

static int raise_loopback(struct words *words) {
  (void)words;
  struct ifreq link = {.ifr_name = "lo", .ifr_flags = IFF_UP};
  int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), result = ioctl(fd, SIOCSIFFLAGS, &link) < 0 ? failed("set up", "lo") : 0;
  close(fd);
  return result;
}

static int reseed(struct words *words) {
  (void)words;
  int fd = open("/dev/urandom", O_RDONLY | O_CLOEXEC), result = ioctl(fd, RNDRESEEDCRNG) < 0 ? failed("reseed", "/dev/urandom") : 0;
  close(fd);
  return result;
}

BUILTIN(reseed);
BUILTIN(make_folders);
BUILTIN(remove_files);
BUILTIN(make_link);
BUILTIN(copy_in);
BUILTIN(mount_one);
BUILTIN(mount_all);
BUILTIN(move_in);
BUILTIN(raise_loopback);
