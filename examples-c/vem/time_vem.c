/* The time of curvquad over that of the stabilised VEM, as a Markdown table: on a Voronoi mesh, or on the OFF or OBJ
 * file that is given. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "generate.h"
#include "mesh_file.h"
#include "support.h"
#include "system.h"

enum { SIZE = 12, ROUNDS = 3, VEM_REPEATS = 5000, NUM_TOLERANCES = 2, ROWS = 2 * VEM_MAX_DOFS };
static const double TOLERANCES[NUM_TOLERANCES] = {1e-6, 1e-10};
static const double PLANE_STRAIN[6] = {4, 2, 0, 4, 0, 1};

typedef enum { STIFFNESS_AND_MASS, ELASTICITY, NUM_JOBS } Job;
static const char *const JOB_NAMES[NUM_JOBS] = {"stiffness and mass", "elasticity"};

typedef struct {
    int count;
    double xy[2 * VEM_MAX_VERTICES];
} Polygon;

static double matrix[ROWS * ROWS];

static double time_vem(const Polygon *polygons, int num_cells, Job job, int degree) {
    const int total = (1 + VEM_REPEATS / num_cells) * num_cells;
    VemElement vem;
    const double start = seconds();
    for (int k = 0; k < total; k++) {
        vem_set_polygon(&vem, degree, polygons[k % num_cells].count, polygons[k % num_cells].xy);
        if (job == ELASTICITY) {
            vem_elasticity(&vem, PLANE_STRAIN, 1, matrix);
        } else {
            vem_stiffness(&vem, 1, matrix);
            vem_mass(&vem, 1, matrix);
        }
    }
    return (seconds() - start) / total;
}

static cq_status true_routine(cq_cell *cell, const Polygon *polygon, Job job) {
    cq_status status = cq_set_polygon(cell, polygon->count, polygon->xy);
    if (status != CQ_OK) return status;
    if (job == ELASTICITY) return cq_local_elasticity(cell, 0, PLANE_STRAIN, matrix, ROWS, ROWS);
    status = cq_local_stiffness(cell, matrix, ROWS, ROWS);
    return status == CQ_OK ? cq_local_mass(cell, matrix, ROWS, ROWS) : status;
}

/* A new handle meets each cell once, so no result is a copy of an earlier one. */
static double time_curvquad(const Polygon *polygons, int num_cells, Job job, int degree, double tolerance) {
    cq_cell *cell = cq_cell_new();
    cq_status status = cq_set_degree(cell, degree);
    if (status == CQ_OK) status = cq_set_tolerance(cell, tolerance);
    const double start = seconds();
    for (int c = 0; c < num_cells && status == CQ_OK; c++) status = true_routine(cell, &polygons[c], job);
    const double time = (seconds() - start) / num_cells;
    if (status != CQ_OK) fail("%s", cq_last_error(cell));
    cq_cell_free(cell);
    return time;
}

/* The sides take turns, and each keeps its best round. */
static void print_row(const Polygon *polygons, int num_cells, Job job, int degree) {
    double vem = INFINITY, best[NUM_TOLERANCES];
    for (int round = 0; round < ROUNDS; round++) {
        vem = fmin(vem, time_vem(polygons, num_cells, job, degree));
        for (int t = 0; t < NUM_TOLERANCES; t++) {
            const double time = time_curvquad(polygons, num_cells, job, degree, TOLERANCES[t]);
            best[t] = round == 0 ? time : fmin(best[t], time);
        }
    }
    printf("| %s | %d | %.2f µs |", JOB_NAMES[job], degree, 1e6 * vem);
    for (int t = 0; t < NUM_TOLERANCES; t++) printf(" %.0f× |", best[t] / vem);
    putchar('\n');
}

int main(int argc, char **argv) {
    Mesh mesh = argc > 1 ? read_mesh(argv[1], 1) : voronoi_mesh(SIZE);
    Polygon *polygons = allocate(mesh.num_cells, sizeof(Polygon));
    for (int c = 0; c < mesh.num_cells; c++) polygons[c].count = cell_vertices(&mesh, c, polygons[c].xy);
    printf("| mean of %d cells | degree | VEM |", mesh.num_cells);
    for (int t = 0; t < NUM_TOLERANCES; t++) printf(" curvquad at 1e%.0f over that |", log10(TOLERANCES[t]));
    printf("\n|");
    for (int column = 0; column < 3 + NUM_TOLERANCES; column++) printf("---|");
    putchar('\n');
    for (Job job = STIFFNESS_AND_MASS; job < NUM_JOBS; job++) {
        for (int degree = 1; degree <= VEM_MAX_DEGREE; degree++) print_row(polygons, mesh.num_cells, job, degree);
    }
    free(polygons);
    mesh_free(&mesh);
    return EXIT_SUCCESS;
}
