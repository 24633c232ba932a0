/* Tells whether every process in the sandbox is asleep. */
#include <dirent.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

/* agent.sh gives this score to the scenario's own commands. */
#define COMMAND_SCORE 500

struct census {
  /* Changes whenever any process has run. */
  uint64_t mark;
  /* The first one that is not asleep. */
  int64_t busy;
  char state, name[16];
  /* The same mark for what the scenario's commands left running, and whether any of that is awake or soon will be. */
  uint64_t strays;
  int stirring;
};

static char status[8192];

static int read_proc(const char *format, int64_t first, int64_t second) {
  char path[64];
  snprintf(path, sizeof path, format, first, second);
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  ssize_t length = fd < 0 ? 0 : read(fd, status, sizeof status - 1);
  if (fd >= 0) close(fd);
  status[length > 0 ? length : 0] = 0;
  return length > 0;
}

static const char *field(const char *name) {
  const char *found = strstr(status, name);
  return found ? found + strlen(name) : "";
}

static int is_awake(char state) { return state == 'R' || state == 'D'; }

static uint64_t mark_of(int64_t pid) {
  return pid * 65537 + number(field("\nvoluntary_ctxt_switches:")) + number(field("\nnonvoluntary_ctxt_switches:"));
}

/* `sleep` tells for how long. One that outlasts the quiet time is not waited for. */
static void count_stray(struct census *census, int64_t pid) {
  census->strays += mark_of(pid);
  census->stirring |= is_awake(*field("\nState:\t"));
  if (strncmp(field("Name:\t"), "sleep\n", 6) || !read_proc("/proc/%ld/cmdline", pid, 0)) return;
  const char *time = status + strlen(status) + 1;
  census->stirring |= number(time) < 30 && !strpbrk(time, "mhdi");
}

static int still_awake(int64_t pid) { return read_proc("/proc/%ld/stat", pid, 0) && is_awake(*field(") ")); }

/* Counts the thread whose status was just read. A paused process is busy only if it is a daemon of ours. */
static void count(struct census *census, int64_t pid, int is_daemon) {
  char state = *field("\nState:\t");
  census->mark += mark_of(pid);
  if (!is_awake(state) && !(is_daemon && (state == 'T' || state == 't'))) return;
  census->busy = pid;
  census->state = state;
  const char *name = field("Name:\t");
  snprintf(census->name, sizeof census->name, "%.*s", (int)strcspn(name, "\n"), name);
}

static void count_threads(struct census *census, int64_t pid) {
  char path[32];
  snprintf(path, sizeof path, "/proc/%ld/task", pid);
  DIR *folder = opendir(path);
  for (struct dirent *entry; folder && !census->busy && (entry = readdir(folder));)
    if (read_proc("/proc/%ld/task/%ld/status", pid, number(entry->d_name))) count(census, pid, 0);
  if (folder) closedir(folder);
}

static int is_among(int64_t pid, const int64_t *pids) {
  while (*pids && *pids != pid) pids++;
  return *pids != 0;
}

/* `daemons` ends with a zero. `commands` tells that the scenario has run some. */
static struct census take_census(const int64_t *daemons, int commands) {
  /* A VM shows its kernel's threads, which are many. Their ids are low, and do not come round again. */
  static char of_kernel[4096];
  struct census census = {0};
  DIR *folder = opendir("/proc");
  for (struct dirent *entry; folder && !census.busy && (entry = readdir(folder));) {
    int64_t pid = number(entry->d_name);
    if (!pid || pid == getpid() || (pid < 4096 && of_kernel[pid])) continue;
    /* In virtual time, a loop of that class keeps the clock from leaping: see virtual-time.sh. */
    if (sched_getscheduler(pid) == SCHED_IDLE) continue;
    int is_stray = commands && read_proc("/proc/%ld/oom_score_adj", pid, 0) && number(status) == COMMAND_SCORE;
    if (!read_proc("/proc/%ld/status", pid, 0)) continue;
    if (number(field("\nKthread:"))) {
      if (pid < 4096) of_kernel[pid] = 1;
    } else if (is_stray) {
      if (*field("\nState:\t") != 'Z') count_stray(&census, pid);
    } else if (number(field("\nThreads:")) > 1 && !is_among(pid, daemons)) {
      count_threads(&census, pid);
    } else {
      count(&census, pid, is_among(pid, daemons));
    }
  }
  if (folder) closedir(folder);
  return census;
}
