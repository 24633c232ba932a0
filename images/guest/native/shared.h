/* The memory that the agent shares with the daemons whose clock it moves. All times are in nanoseconds.
 *
 * Both libraries are built on the host and loaded in any image, so they link to nothing and call only functions that
 * every libc has had for years. That rules out stat, strtol and sscanf, which newer headers rename. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#ifndef __LP64__
#error "only 64-bit machines are supported"
#endif

#define CLOCK_FILE "/run/netproof/clock"
#define SECOND 1000000000L
#define MILLISECOND 1000000L
#define SLOTS 520
#define TIMERS 4

/* Tells a daemon that the clock has moved. A process without the library ignores it. */
#define MOVED SIGURG

struct daemon {
  int64_t pid;
  /* How often its event loop has come round. */
  int64_t turns;
  /* When its timers are due, on the moved CLOCK_MONOTONIC. Zero is a timer that is not set. */
  int64_t due[TIMERS];
};

struct shared {
  int64_t offset;
  /* The moved clock never reads less than this. It stands still here while real time catches up. */
  int64_t floor;
  struct daemon daemons[SLOTS];
};

static inline int64_t real_time(clockid_t clock) {
  struct timespec time;
  syscall(SYS_clock_gettime, clock, &time);
  return time.tv_sec * SECOND + time.tv_nsec;
}

static inline int64_t moved_time(volatile struct shared *shared) {
  int64_t time = real_time(CLOCK_MONOTONIC) + shared->offset;
  return time > shared->floor ? time : shared->floor;
}

static inline int64_t number(const char *text) {
  int64_t value = 0;
  while (*text == ' ' || *text == '\t') text++;
  while (*text >= '0' && *text <= '9') value = value * 10 + *text++ - '0';
  return value;
}

static inline volatile struct shared *map_shared(int flags) {
  int fd = open(CLOCK_FILE, O_RDWR | O_CLOEXEC | flags, 0666);
  if (fd < 0) return NULL;
  /* networkd may run under an account of its own. */
  int ready = !flags || (syscall(SYS_fchmod, fd, 0666) == 0 && ftruncate(fd, sizeof(struct shared)) == 0);
  void *memory = ready ? mmap(NULL, sizeof(struct shared), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0) : MAP_FAILED;
  close(fd);
  return memory == MAP_FAILED ? NULL : memory;
}
