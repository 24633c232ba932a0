/* Preloaded into networkd, dnsmasq and radvd. It shows them the moved clock, and tells the agent when their timers are
 * due. networkd has a timerfd for each clock, and radvd the timeout of ppoll(). dnsmasq has time() and alarm(), so it
 * alone sees the date move. udev gets the library only for cards.h. */
#include "shared.h"
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include "cards.h"

#define ALARM 0
/* radvd has no timerfd, so this one is free, and rearm() leaves it alone. */
#define POLL (TIMERS - 1)

static volatile struct shared *shared;
static volatile struct daemon *self;
static int moves_date, moves_poll;
static int64_t date_skipped;

/* By timer, from 1: the timerfd and its clock. */
static int fds[TIMERS], clocks[TIMERS], timers = 1;

static int is_moved(clockid_t clock) {
  if (!self) return 0;
  return clock == CLOCK_MONOTONIC || clock == CLOCK_BOOTTIME || (clock == CLOCK_REALTIME && moves_date);
}

/* How far a clock is ahead of CLOCK_MONOTONIC. It is rounded so that two readings agree. */
static int64_t lead_of(clockid_t clock) {
  static int64_t leads[CLOCK_BOOTTIME + 1];
  if (clock == CLOCK_MONOTONIC) return 0;
  int64_t lead = real_time(clock) - real_time(CLOCK_MONOTONIC);
  if (lead > leads[clock] + SECOND) leads[clock] = lead;
  return leads[clock];
}

static struct timespec timespec_of(int64_t time) { return (struct timespec){time / SECOND, time % SECOND}; }

/* A timer that is due has fired by the time that this returns, or the daemon could look idle with work to do. */
static int arm(int timer) {
  int64_t due = self->due[timer];
  int late = due && due <= moved_time(shared);
  int64_t left = late || !due ? 0 : due - shared->offset - real_time(CLOCK_MONOTONIC);
  if (due && left < 1000) left = 1000;
  if (late) self->due[timer] = 0;
  if (timer == ALARM) {
    struct itimerval value = {.it_value = {left / SECOND, left % SECOND / 1000}};
    if (late) value.it_value.tv_usec = 0;
    syscall(SYS_setitimer, ITIMER_REAL, &value, NULL);
    return late ? kill(getpid(), SIGALRM) : 0;
  }
  struct itimerspec value = {.it_value = timespec_of(left)};
  if (syscall(SYS_timerfd_settime, fds[timer], 0, &value, NULL) < 0) return -1;
  struct pollfd fired = {fds[timer], POLLIN, 0};
  for (int tries = 100000; late && tries > 0 && poll(&fired, 1, 0) == 0; tries--) continue;
  return 0;
}

static void rearm(int signal) {
  (void)signal;
  int saved = errno;
  for (int timer = 0; timer < timers; timer++)
    if (self->due[timer]) arm(timer);
  errno = saved;
}

int clock_gettime(clockid_t clock, struct timespec *time) {
  if (!is_moved(clock)) return syscall(SYS_clock_gettime, clock, time);
  if (clock == CLOCK_BOOTTIME) self->turns++;
  *time = timespec_of(moved_time(shared) + lead_of(clock) + (clock == CLOCK_REALTIME ? date_skipped : 0));
  return 0;
}

time_t time(time_t *result) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  if (result) *result = now.tv_sec;
  return now.tv_sec;
}

unsigned alarm(unsigned seconds) {
  struct itimerval value = {.it_value = {seconds, 0}}, before = {0};
  if (!moves_date) return syscall(SYS_setitimer, ITIMER_REAL, &value, &before), before.it_value.tv_sec;
  /* In its first minute dnsmasq advertises up to 20 s apart, even if the router's lifetime is shorter. It skips that. */
  int64_t delay = date_skipped ? seconds * SECOND : 0;
  if (seconds) date_skipped = 61 * SECOND;
  self->due[ALARM] = seconds ? moved_time(shared) + delay : 0;
  arm(ALARM);
  return 0;
}

/* A move of the clock interrupts the call, and radvd then works out its timeout again. */
int ppoll(struct pollfd *watched, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
  struct timespec left = timeout ? *timeout : (struct timespec){0};
  if (moves_poll && (left.tv_sec || left.tv_nsec)) {
    self->due[POLL] = moved_time(shared) + left.tv_sec * SECOND + left.tv_nsec;
    int64_t time = self->due[POLL] - shared->offset - real_time(CLOCK_MONOTONIC);
    left = timespec_of(time > 0 ? time : 0);
  }
  int result = syscall(SYS_ppoll, watched, count, timeout ? &left : NULL, mask, _NSIG / 8);
  if (moves_poll) self->due[POLL] = 0;
  return result;
}

static int timer_of(int fd) {
  for (int timer = 1; timer < timers; timer++)
    if (fds[timer] == fd) return timer;
  return 0;
}

int timerfd_create(int clock, int flags) {
  int fd = syscall(SYS_timerfd_create, clock, flags), timer = timer_of(fd);
  if (timer) fds[timer] = -1, self->due[timer] = 0;
  if (fd < 0 || !is_moved(clock)) return fd;
  if (!timer && timers < TIMERS) timer = timers++;
  /* With a timer that we cannot follow, the agent must really wait. */
  if (!timer) self->pid = 0;
  else fds[timer] = fd, clocks[timer] = clock;
  return fd;
}

int timerfd_settime(int fd, int flags, const struct itimerspec *value, struct itimerspec *before) {
  int timer = timer_of(fd);
  if (!timer) return syscall(SYS_timerfd_settime, fd, flags, value, before);
  if (before) syscall(SYS_timerfd_gettime, fd, before);
  /* systemd says "never" with a time that would overflow. */
  int64_t seconds = value->it_value.tv_sec < 1LL << 32 ? value->it_value.tv_sec : 1LL << 32;
  int64_t time = seconds * SECOND + value->it_value.tv_nsec;
  int64_t due = flags & TFD_TIMER_ABSTIME ? time - lead_of(clocks[timer]) : moved_time(shared) + time;
  self->due[timer] = !time ? 0 : due > 0 ? due : 1;
  return arm(timer);
}

/* The programs that start a daemon, such as nsenter, get the library too. It does nothing in them. */
__attribute__((constructor)) static void join(void) {
  const char *slot = getenv("NETPROOF_CLOCK"), *name = program_invocation_short_name;
  int is_dnsmasq = !strcmp(name, "dnsmasq"), is_radvd = !strcmp(name, "radvd");
  if (!slot || number(slot) >= SLOTS || (!is_dnsmasq && !is_radvd && strcmp(name, "systemd-networkd"))) return;
  if (!(shared = map_shared(0))) return;
  self = &shared->daemons[number(slot)];
  moves_date = is_dnsmasq;
  moves_poll = is_radvd;
  for (int timer = 0; timer < TIMERS; timer++) self->due[timer] = 0;
  struct sigaction action = {.sa_handler = rearm, .sa_flags = SA_RESTART};
  sigaction(MOVED, &action, NULL);
  self->pid = getpid();
}
