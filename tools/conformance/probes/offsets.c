/* Prints the offset at each epoch second that is given, and the abbreviation at the first. */
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv) {
  struct tm local;
  tzset();
  for (int i = 1; i < argc; i++) {
    time_t instant = atoll(argv[i]);
    printf("%ld ", localtime_r(&instant, &local)->tm_gmtoff);
  }
  time_t first = atoll(argv[1]);
  printf("%s\n", localtime_r(&first, &local)->tm_zone);
}
