/* The batch calls as C and Fortran see them: both bases, arcs, holes, bad cells, callbacks and tasks. */
#include <curvquad.h>
#include <math.h>
#include <string.h>

#include "check.h"

enum { NUM_VERTICES = 9, NUM_CELLS = 3, NUM_INDICES = 15, SIZE = 7 * 7 + 5 * 5 + 3 * 3, NUM_TASKS = 200 };

/* A square with a triangular hole, a quadrilateral with one arc, and a triangle. */
static const double XY[2 * NUM_VERTICES] = {0, 0, 1, 0, 1, 1, 0, 1, 0.4, 0.4, 0.6, 0.4, 0.5, 0.6, 2, 0, 2, 1};
static const int32_t STARTS[NUM_CELLS + 1] = {0, 8, 12, 15};
static const int32_t INDICES[NUM_INDICES] = {0, 1, 2, 3, CQ_HOLE, 4, 5, 6, 1, 7, 8, 2, 4, 5, 6};
static const double SWEEPS[NUM_INDICES] = {[9] = 0.8};

typedef struct {
    int32_t base, starts[NUM_CELLS + 1], indices[NUM_INDICES];
    double stiffness[SIZE], mass[SIZE];
    cq_status status[NUM_CELLS];
} Job;

static Job job_from(int32_t base) {
    Job job = {.base = base};
    for (int k = 0; k <= NUM_CELLS; k++) job.starts[k] = STARTS[k] + base;
    for (int k = 0; k < NUM_INDICES; k++) job.indices[k] = INDICES[k] == CQ_HOLE ? CQ_HOLE : INDICES[k] + base;
    return job;
}

static cq_status run(cq_cell *cell, Job *job, int32_t size, cq_progress progress, void *context) {
    return cq_batch_matrices(cell, job->base, NUM_VERTICES, XY, NUM_CELLS, job->starts, NUM_INDICES, job->indices,
                             SWEEPS, job->stiffness, job->mass, size, job->status, progress, context);
}

static cq_status load(cq_cell *cell, const Job *job, int32_t k) {
    return cq_set_mesh_cell(cell, job->base, NUM_VERTICES, XY, NUM_CELLS, job->starts, NUM_INDICES, job->indices,
                            SWEEPS, k);
}

static void check_matrices(cq_cell *cell, int32_t base) {
    Job job = job_from(base);
    int32_t ndofs[NUM_CELLS], offsets[NUM_CELLS + 1];
    CHECK(cq_batch_offsets(cell, base, NUM_CELLS, job.starts, NUM_INDICES, job.indices, SWEEPS, ndofs, offsets) == CQ_OK);
    CHECK(ndofs[0] == 7 && ndofs[1] == 5 && ndofs[2] == 3 && offsets[0] == base && offsets[NUM_CELLS] == SIZE + base);
    CHECK(run(cell, &job, SIZE - 1, NULL, NULL) == CQ_ARRAY_TOO_SMALL);
    CHECK(run(cell, &job, SIZE, NULL, NULL) == CQ_OK);
    for (int k = 0; k < NUM_CELLS; k++) {
        double single[SIZE];
        const int32_t n = ndofs[k];
        CHECK(job.status[k] == CQ_OK && load(cell, &job, k + base) == CQ_OK);
        CHECK(cq_local_stiffness(cell, single, n, n) == CQ_OK);
        CHECK(memcmp(single, job.stiffness + offsets[k] - base, n * n * sizeof(double)) == 0);
    }
    double area = 0;
    for (int k = 0; k < 7 * 7; k++) area += job.mass[k];
    CHECK(fabs(area - 0.98) < 1e-12);
    CHECK(load(cell, &job, base - 1) == CQ_INVALID_ARGUMENT && load(cell, &job, base + NUM_CELLS) == CQ_INVALID_ARGUMENT);
}

static void check_bad_input(cq_cell *cell) {
    Job job = job_from(1);
    job.indices[9] = 0;
    CHECK(run(cell, &job, SIZE, NULL, NULL) == CQ_INVALID_ARGUMENT && strstr(cq_last_error(cell), "cell 2"));
    CHECK(job.status[0] == CQ_OK && job.status[1] == CQ_INVALID_ARGUMENT && job.status[2] == CQ_OK);
    CHECK(load(cell, &job, 2) == CQ_INVALID_ARGUMENT && strstr(cq_last_error(cell), "no vertex 0"));
    job = job_from(0);
    job.base = 1;
    CHECK(run(cell, &job, SIZE, NULL, NULL) == CQ_INVALID_ARGUMENT && strstr(cq_last_error(cell), "starts"));
    job.base = 2;
    CHECK(run(cell, &job, SIZE, NULL, NULL) == CQ_INVALID_ARGUMENT && strstr(cq_last_error(cell), "base"));
    CHECK(cq_batch_matrices(cell, 0, NUM_VERTICES, XY, NUM_CELLS, STARTS, NUM_INDICES, INDICES, NULL, job.mass,
                            job.mass, SIZE, job.status, NULL, NULL) == CQ_INVALID_ARGUMENT);
    CHECK(cq_batch_offsets(cell, 0, NUM_CELLS, NULL, NUM_INDICES, INDICES, NULL, NULL, NULL) == CQ_NULL_POINTER);
    CHECK(cq_set_threads(cell, 0) == CQ_LIMIT_EXCEEDED && cq_set_cache_size(cell, -1) == CQ_INVALID_ARGUMENT);
}

static cq_status run_elasticity(cq_cell *cell, Job *job, int32_t nmaterials, const double *d, double *a, int32_t size) {
    return cq_batch_elasticity(cell, job->base, NUM_VERTICES, XY, NUM_CELLS, job->starts, NUM_INDICES, job->indices,
                               SWEEPS, nmaterials, d, a, size, job->status, NULL, NULL);
}

static void check_elasticity(cq_cell *cell) {
    Job job = job_from(1);
    double d[2 * 6] = {3.5, 1.5, 0.4, 2.5, -0.3, 1, NAN}, a[4 * SIZE] = {7}, single[10 * 10];
    job.status[0] = 7;
    CHECK(run_elasticity(cell, &job, 1, d, a, 4 * SIZE - 1) == CQ_ARRAY_TOO_SMALL);
    CHECK(run_elasticity(cell, &job, 2, d, a, 4 * SIZE) == CQ_INVALID_ARGUMENT);
    CHECK(strstr(cq_last_error(cell), "2 materials"));
    CHECK(run_elasticity(cell, &job, 1, d + 6, a, 4 * SIZE) == CQ_NOT_FINITE);
    CHECK(run_elasticity(cell, &job, 1, NULL, a, 4 * SIZE) == CQ_NULL_POINTER);
    CHECK(run_elasticity(cell, &job, 1, d, NULL, 4 * SIZE) == CQ_NULL_POINTER);
    CHECK(a[0] == 7 && job.status[0] == 7);

    job.indices[0] = 0;
    CHECK(run_elasticity(cell, &job, 1, d, a, 4 * SIZE) == CQ_INVALID_ARGUMENT && a[0] == 7);
    CHECK(job.status[0] == CQ_INVALID_ARGUMENT && job.status[1] == CQ_OK && job.status[2] == CQ_OK);
    CHECK(load(cell, &job, 2) == CQ_OK && cq_local_elasticity(cell, 0, d, single, 10, 10) == CQ_OK);
    CHECK(memcmp(single, a + 4 * 7 * 7, sizeof single) == 0);
}

static int32_t stop_at_once(void *context, int32_t done, int32_t total) {
    *(int *)context += done == 0 && total == NUM_CELLS;
    return 1;
}

static void check_cancellation(cq_cell *cell) {
    Job job = job_from(0);
    int calls = 0;
    CHECK(run(cell, &job, SIZE, stop_at_once, &calls) == CQ_CANCELLED && calls == 1);
    for (int k = 0; k < NUM_CELLS; k++) CHECK(job.status[k] == CQ_CANCELLED);
}

typedef struct {
    double mass[NUM_TASKS][3 * 3];
    int32_t methods[NUM_TASKS];
} Discs;

/* Disc k has the radius k, so there is none for k = 0. */
static int32_t integrate_disc(void *context, int32_t k, cq_cell *cell) {
    Discs *discs = context;
    cq_status status = cq_add_circle(cell, 0, 0, k);
    if (status == CQ_OK) status = cq_local_mass(cell, discs->mass[k - 1], 3, 3);
    return status == CQ_OK ? cq_get_method(cell, &discs->methods[k - 1]) : status;
}

/* Cell 0 goes on past a refusal; cell 1 stops the batch for a reason of its own. */
static int32_t stop_after_a_refusal(void *context, int32_t k, cq_cell *cell) {
    (void)context;
    CHECK(*cq_last_error(cell) == '\0');
    if (k == 0) CHECK(cq_add_circle(cell, 0, 0, -1) == CQ_INVALID_ARGUMENT);
    return 7 * k;
}

static int32_t close_a_ring(void *context, int32_t k, cq_cell *cell) {
    const double ring[] = {0, 0, 1, 0, 0, k + 1, 0, 0};
    return cq_set_polygon(cell, 4, ring) || cq_num_dofs(cell, (int32_t *)context + k);
}

static void check_what_tasks_inherit(void) {
    cq_cell *cell = cq_cell_new();
    int32_t ndofs[2];
    CHECK(cq_batch_each(cell, 0, 2, stop_after_a_refusal, NULL, NULL) == CQ_CANCELLED);
    CHECK(strcmp(cq_last_error(cell), "cell 1: the task returned 7") == 0);
    CHECK(cq_batch_each(cell, 0, 2, close_a_ring, NULL, ndofs) == CQ_CANCELLED);
    CHECK(strstr(cq_last_error(cell), "cq_set_repair"));
    CHECK(cq_set_repair(cell, 1e-9) == CQ_OK && cq_set_degree(cell, 2) == CQ_OK && cq_cell_clear(cell) == CQ_OK);
    CHECK(cq_batch_each(cell, 0, 2, close_a_ring, NULL, ndofs) == CQ_OK && ndofs[0] == 8 && ndofs[1] == 8);
    cq_cell_free(cell);
}

static void check_tasks(cq_cell *cell) {
    static Discs discs;
    CHECK(cq_set_cache_size(cell, 1) == CQ_OK);
    CHECK(cq_batch_each(cell, 1, NUM_TASKS, integrate_disc, NULL, &discs) == CQ_OK);
    for (int k = 0; k < NUM_TASKS; k++) {
        double area = 0;
        for (int entry = 0; entry < 3 * 3; entry++) area += discs.mass[k][entry];
        CHECK(fabs(area / ((k + 1) * (k + 1)) - acos(-1)) < 1e-12);
        CHECK((discs.methods[k] == CQ_METHOD_CACHED) == (k > 0));
    }
    CHECK(cq_batch_each(cell, 0, NUM_TASKS, integrate_disc, NULL, &discs) == CQ_CANCELLED);
    CHECK(strstr(cq_last_error(cell), "cell 0") && strstr(cq_last_error(cell), "radius"));
    CHECK(cq_batch_each(cell, 0, NUM_TASKS, NULL, NULL, NULL) == CQ_NULL_POINTER);
}

int main(void) {
    cq_cell *cell = cq_cell_new();
    CHECK(cq_set_tolerance(cell, 1e-6) == CQ_OK && cq_set_threads(cell, 2) == CQ_OK);
    check_matrices(cell, 0);
    check_matrices(cell, 1);
    check_bad_input(cell);
    check_elasticity(cell);
    check_cancellation(cell);
    check_tasks(cell);
    check_what_tasks_inherit();
    cq_cell_free(cell);
    return 0;
}
