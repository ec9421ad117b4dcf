/* A child of fork must not inherit a lock or a table that another thread was setting up. Each round is a fresh process,
 * whose main thread forks again and again while other threads make their first calls. */
#define _POSIX_C_SOURCE 200809L
#include <curvquad.h>
#include <math.h>
#include <pthread.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "check.h"

enum { ROUNDS = 25, THREADS = 3, CHILDREN = 8, MAX_DOFS = 16 };

/* Reaches the panic hook, faer's first product, the choice of SIMD, and the tables of both boundary methods. */
static void *first_calls(void *unused) {
    static const double house[] = {0, 0, 2, 0, 2, 1, 1, 2, 0, 1};
    cq_cell *cell = cq_cell_new();
    CHECK(cq_set_polygon(cell, 5, house) == CQ_OK);
    for (int holes = 0; holes < 2; holes++) {
        double mass[MAX_DOFS * MAX_DOFS] = {0}, area = 3;
        if (holes) {
            static const double corners[][2] = {{0.5, 0.5}, {1, 0.5}, {1, 1}, {0.5, 0.5}};
            CHECK(cq_begin_hole(cell) == CQ_OK && cq_set_tolerance(cell, 1e-4) == CQ_OK);
            for (int k = 0; k < 3; k++) {
                CHECK(cq_add_line(cell, corners[k][0], corners[k][1], corners[k + 1][0], corners[k + 1][1]) == CQ_OK);
            }
            area -= 0.125;
        }
        CHECK(cq_local_mass(cell, mass, MAX_DOFS, MAX_DOFS) == CQ_OK);
        for (int i = 0; i < MAX_DOFS * MAX_DOFS; i++) area -= mass[i];
        CHECK(fabs(area) < (holes ? 1e-3 : 1e-9));
    }
    cq_cell_free(cell);
    return unused;
}

/* Returns the number of children that failed. */
static int fork_among_first_calls(int round) {
    pthread_t threads[THREADS];
    for (int k = 0; k < THREADS; k++) CHECK(pthread_create(&threads[k], NULL, first_calls, NULL) == 0);
    for (int k = 0; k < CHILDREN; k++) {
        const pid_t child = fork();
        CHECK(child >= 0);
        if (child == 0) {
            alarm(20); /* a deadlock ends as a failure */
            first_calls(NULL);
            _exit(0);
        }
        const struct timespec pause = {0, 10000L * round};
        nanosleep(&pause, NULL);
    }
    for (int k = 0; k < THREADS; k++) CHECK(pthread_join(threads[k], NULL) == 0);
    int failures = 0, status;
    while (wait(&status) > 0) failures += status != 0;
    return failures;
}

int main(void) {
    for (int round = 0; round < ROUNDS; round++) {
        const pid_t process = fork();
        CHECK(process >= 0);
        if (process == 0) {
            alarm(120);
            _exit(fork_among_first_calls(round));
        }
        int status;
        CHECK(waitpid(process, &status, 0) == process && WIFEXITED(status));
        if (status != 0) fprintf(stderr, "round %d: %d of %d children failed\n", round, WEXITSTATUS(status), CHILDREN);
        CHECK(status == 0);
    }
    return 0;
}
