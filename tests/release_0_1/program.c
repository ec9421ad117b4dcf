/* A C program written against release 0.1. It never changes: see README.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "curvquad.h" /* the copy in this folder */

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == 0)
/* Forms are certified to 100 times the tolerance of 1e-10, and their factors here have norms of a few units. */
#define NEAR(found, exact) CHECK(fabs((found) - (exact)) < 1e-7)
#define TIGHT(found, exact) CHECK(fabs((found) - (exact)) < 1e-9)

#define PI 3.14159265358979323846
/* Every matrix lies in an array with more rows than it needs. */
enum { LDA = 16 };

static const double HOUSE[] = {0, 0, 2, 0, 2, 1, 1, 2, 0, 1};
/* The integrals of 1, y, x^2 and y^2 over the house. That of xy is that of y. */
static const double AREA = 3, OF_Y = 7.0 / 3, OF_XX = 23.0 / 6, OF_YY = 2.5;
/* The unknowns of 1, x and y on it at degree 1. */
static const double ONE[] = {1, 1, 1, 1, 1}, X[] = {0, 2, 2, 1, 0}, Y[] = {0, 0, 1, 2, 1};
/* The polynomials y, 2y, ..., 6y. */
static const double MULTIPLES_OF_Y[] = {0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 4, 0, 0, 5, 0, 0, 6};

static cq_cell *cell;
static double a[LDA * LDA], b[LDA];

static void check(int condition, const char *text, int line) {
    if (condition) return;
    fprintf(stderr, "line %d: failed: %s; last error: %s\n", line, text, cq_last_error(cell));
    exit(EXIT_FAILURE);
}

static double dot(int n, const double *u, const double *v) {
    double sum = 0;
    for (int i = 0; i < n; i++) sum += u[i] * v[i];
    return sum;
}

static double pairing(int n, const double *test, const double *trial) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += dot(n, test, &a[j * LDA]) * trial[j];
    return sum;
}

static double row_times(int row, const double *u) {
    double sum = 0;
    for (int j = 0; j < 5; j++) sum += a[row + j * LDA] * u[j];
    return sum;
}

/* With plain powers of x and y as its monomials. */
static void set_house(void) {
    OK(cq_set_polygon(cell, 5, HOUSE));
    OK(cq_set_frame(cell, 0, 0, 1));
}

static int32_t multiples_of_y(void *context, double x, double y, int32_t n, double *values) {
    (void)x;
    for (int32_t k = 0; k < n; k++) values[k] = (k + 1) * y;
    return context != NULL; /* a context asks it to cancel */
}

static int32_t y_times_nx(void *context, double x, double y, double nx, double ny, double *value) {
    (void)context, (void)x, (void)ny;
    *value = y * nx;
    return 0;
}

static int32_t parabola(void *context, double t, double *xy, double *dxy) {
    const double height = *(const double *)context;
    xy[0] = -t, xy[1] = height * (1 - t * t);
    dxy[0] = -1, dxy[1] = -2 * height * t;
    return 0;
}

static int32_t x_squared(void *context, int32_t edge, double t, double x, double y, int32_t vertex, double dx,
                         double dy, double *value) {
    (void)context;
    const int32_t end = (edge + 1) % 5;
    TIGHT(x, (1 - t) * X[edge] + t * X[end]);
    CHECK((vertex == edge || vertex == end) && fabs(X[vertex] + dx - x) + fabs(Y[vertex] + dy - y) < 1e-9);
    *value = x * x;
    return 0;
}

static void versions(void) {
    int major, minor, patch;
    CHECK(CQ_VERSION_MAJOR == 0 && CQ_VERSION_MINOR == 1 && CQ_VERSION_PATCH == 0);
    CHECK(sscanf(cq_version(), "%d.%d.%d", &major, &minor, &patch) == 3);
    CHECK(cq_version_number() == 10000 * major + 100 * minor + patch && cq_version_number() >= 100);
    CHECK(strlen(cq_simd_path()) > 0);
}

/* Clears the cell afterwards. */
static void check_area(double area, int32_t unknowns) {
    const double ones[] = {1, 1, 1, 1, 1, 1, 1, 1};
    int32_t n;
    OK(cq_num_dofs(cell, &n));
    CHECK(n == unknowns);
    OK(cq_local_mass(cell, a, LDA, LDA));
    TIGHT(pairing(n, ones, ones) / area, 1);
    OK(cq_cell_clear(cell));
}

static void close_and_check_area(double area) {
    OK(cq_add_line(cell, -1, 0, 1, 0));
    check_area(area, 3);
}

static void edges_of_every_kind(void) {
    const double through[] = {1, 0, 0, 1, -1, 0}, control[] = {1, 0, 0, 2, -1, 0}, half = 0.5;
    const double corner[] = {1, 0, 0, 1, -1, 0}, weights[] = {1, sqrt(0.5), 1}, knots[] = {0, 0, 0, 1, 1, 1};
    double sweep, point[2], tangent[2], frame[3], height = 2;
    OK(cq_arc_sweep(cell, through, &sweep));
    TIGHT(sweep, PI);
    OK(cq_add_arc(cell, 1, 0, -1, 0, sweep));
    OK(cq_edge_points(cell, 0, 1, &half, point, tangent));
    TIGHT(point[1], 1), TIGHT(tangent[0], -PI);
    close_and_check_area(PI / 2);
    OK(cq_add_elliptic_arc(cell, 0, 0, 1, 2, 0, 0, PI));
    close_and_check_area(PI);
    OK(cq_add_bezier(cell, 3, control));
    close_and_check_area(4.0 / 3);
    OK(cq_add_curve_through(cell, 3, through));
    close_and_check_area(4.0 / 3);
    OK(cq_add_nurbs(cell, 2, 3, corner, weights, 6, knots, 0, 1)); /* a quarter of a circle */
    close_and_check_area(PI / 2 - 1);
    OK(cq_add_curve(cell, parabola, &height, -1, 1));
    close_and_check_area(8.0 / 3);
    OK(cq_add_ellipse(cell, 3, 4, 2, 1.5, 0.3));
    OK(cq_begin_hole(cell));
    OK(cq_add_circle(cell, 3, 4, 0.5));
    OK(cq_get_frame(cell, frame));
    TIGHT(frame[0], 3), TIGHT(frame[1], 4), TIGHT(frame[2], sqrt(2.75 * PI));
    check_area(2.75 * PI, 6);
}

static void refusals(void) {
    const double repeated[] = {0, 0, 1, 0, 1, 0, 0, 1}, crossing[] = {0, 0, 2, 1, 2, 0, 0, 2};
    const double flat[] = {0, 0, 1, 0, 2, 0};
    int32_t n;
    CHECK(cq_num_dofs(NULL, &n) == -1);
    CHECK(cq_set_fallback(cell, -7) == -2 && strlen(cq_last_error(cell)) > 0);
    CHECK(cq_add_line(cell, 0, 0, NAN, 0) == -3);
    CHECK(cq_set_tolerance(cell, 1e-300) == -5);
    CHECK(cq_num_dofs(cell, &n) == -6);
    OK(cq_add_line(cell, 0, 0, 1, 0));
    OK(cq_add_line(cell, 1, 0, 1, 1));
    OK(cq_add_line(cell, 1, 1, 0, 1));
    CHECK(cq_num_dofs(cell, &n) == -7);
    OK(cq_set_polygon(cell, 4, repeated));
    CHECK(cq_num_dofs(cell, &n) == -8);
    OK(cq_set_polygon(cell, 4, crossing));
    CHECK(cq_num_dofs(cell, &n) == -9);
    OK(cq_set_polygon(cell, 3, flat));
    CHECK(cq_num_dofs(cell, &n) == -10);
    set_house();
    a[0] = 42;
    CHECK(cq_local_mass(cell, a, 4, 5) == -4 && a[0] == 42);
    CHECK(cq_local_load_fn(cell, 1, multiples_of_y, &n, b, LDA) == -14);
    OK(cq_begin_hole(cell));
    OK(cq_add_circle(cell, 9, 9, 1));
    CHECK(cq_num_dofs(cell, &n) == -11);
    OK(cq_cell_clear(cell));
    OK(cq_add_line(cell, 0, 0, 2, 0));
    OK(cq_add_line(cell, 2, 0, 1, 0));
    OK(cq_add_line(cell, 1, 0, 1, 1));
    OK(cq_add_line(cell, 1, 1, 0, 0));
    CHECK(cq_num_dofs(cell, &n) == -12);
    OK(cq_cell_clear(cell));
}

static void numbering(void) {
    const int32_t kinds[] = {0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 3}, owners[] = {0, 1, 2, 3, 0, 1, 2, 2, 2, 3, -1};
    const int32_t indices[] = {0, 0, 0, 0, 0, 0, 0, 1, 2, 0, 0}, round_the_boundary[] = {0, 2, 4, 6, 1, 3, 5, 7, 8};
    int32_t n, kind[LDA], owner[LDA], index[LDA];
    double xy[LDA][2];
    OK(cq_set_degree(cell, 2));
    OK(cq_add_line(cell, 0, 0, 1, 0));
    OK(cq_add_line(cell, 1, 0, 1, 1));
    OK(cq_add_arc(cell, 1, 1, 0, 1, PI));
    OK(cq_add_line(cell, 0, 1, 0, 0));
    OK(cq_num_dofs(cell, &n));
    OK(cq_get_dofs(cell, kind, owner, index, xy[0], LDA));
    CHECK(n == 11 && !memcmp(kind, kinds, sizeof kinds) && !memcmp(owner, owners, sizeof owners));
    CHECK(!memcmp(index, indices, sizeof indices));
    const double offset = 0.5 * sin(PI / 2 * sqrt(3.0 / 7)); /* of a Gauss-Lobatto point of the arc */
    TIGHT(xy[1][0], 1), TIGHT(xy[4][0], 0.5), TIGHT(xy[6][0], 0.5 + offset), TIGHT(xy[7][1], 1.5);
    OK(cq_set_edge_direction(cell, 2, -1));
    OK(cq_get_dofs(cell, NULL, NULL, NULL, xy[0], LDA));
    TIGHT(xy[6][0], 0.5 - offset);

    OK(cq_set_curved_traces(cell, CQ_TRACES_PARAMETER));
    OK(cq_set_edge_dofs(cell, CQ_EDGE_MOMENTS));
    OK(cq_set_interior_dofs(cell, CQ_INTERIOR_MOMENTS));
    OK(cq_set_permutation(cell, 9, round_the_boundary));
    OK(cq_get_dofs(cell, kind, owner, NULL, NULL, LDA));
    for (int k = 0; k < 8; k++) CHECK(kind[k] == (k % 2 ? 2 : 0) && owner[k] == k / 2);
    CHECK(kind[8] == 4);
    set_house(); /* drops the permutation, and keeps the kinds */
    OK(cq_interpolate(cell, 1, MULTIPLES_OF_Y, b, LDA));
    TIGHT(b[3], 2), TIGHT(b[7], 1.5), TIGHT(b[10], OF_Y / AREA);
    OK(cq_set_curved_traces(cell, CQ_TRACES_FULL));
    OK(cq_set_edge_dofs(cell, CQ_EDGE_VALUES));
    OK(cq_set_interior_dofs(cell, CQ_INTERIOR_BUBBLES));
}

/* The entries of a re-entrant vertex, an edge beside it and the bubble, which no polynomial determines. */
static void check_reference_entries(void) {
    const double notched[] = {0, 0, 1.1, 0, 1, 0.9, 0.6, 0.45, 0.1, 1};
    double estimate = -1;
    OK(cq_set_polygon(cell, 5, notched));
    OK(cq_local_stiffness(cell, a, LDA, LDA));
    TIGHT(a[3 + 3 * LDA], 1.313960426514), TIGHT(a[3 + 7 * LDA], -0.177857639598), TIGHT(a[10 + 10 * LDA], 0.021920899204);
    OK(cq_local_mass(cell, a, LDA, LDA));
    TIGHT(a[3 + 3 * LDA], 0.023823300885), TIGHT(a[3 + 7 * LDA], 0.008973501857), TIGHT(a[10 + 10 * LDA], 0.000491776401);
    OK(cq_error_estimate(cell, &estimate));
    CHECK(estimate >= 0);
}

static void matrices_by_each_choice_of_method(void) {
    int32_t method;
    OK(cq_set_degree(cell, 2));
    OK(cq_set_tolerance(cell, 1e-10));
    check_reference_entries();
    OK(cq_set_fallback(cell, CQ_FALLBACK_ALWAYS));
    check_reference_entries();
    OK(cq_get_method(cell, &method));
    CHECK(method == 3);
    OK(cq_set_fallback(cell, CQ_FALLBACK_AUTOMATIC));
    OK(cq_use_kress(cell, 64, 7));
    check_reference_entries();
    OK(cq_get_method(cell, &method));
    CHECK(method == 2);
    OK(cq_use_kress(cell, 0, 7));
    OK(cq_set_degree(cell, 1));
}

/* Makes one call with the coefficients as polynomials, or with the same as a callback. */
#define EITHER(name, ...) \
    OK(by_callback ? name##_fn(cell, 1, multiples_of_y, NULL, __VA_ARGS__) : name(cell, 1, MULTIPLES_OF_Y, __VA_ARGS__))

static void forms(int by_callback) {
    const double x_along_x[] = {0, 0, 2, 0, 2, 0, 1, 0, 0, 0}, y_along_y[] = {0, 0, 0, 0, 0, 1, 0, 2, 0, 1};
    const double *y_along_x = &y_along_y[1];
    set_house();
    OK(by_callback ? cq_local_form_fn(cell, CQ_VALUE, CQ_DX, 1, multiples_of_y, NULL, a, LDA, LDA)
                   : cq_local_form(cell, CQ_VALUE, CQ_DX, 1, MULTIPLES_OF_Y, a, LDA, LDA));
    NEAR(pairing(5, ONE, X), OF_Y), NEAR(pairing(5, X, ONE), 0);
    EITHER(cq_local_diffusion, a, LDA, LDA);
    NEAR(pairing(5, X, X), OF_Y), NEAR(pairing(5, X, Y), 2 * OF_Y), NEAR(pairing(5, Y, Y), 3 * OF_Y);
    EITHER(cq_local_advection, a, LDA, LDA);
    NEAR(pairing(5, ONE, X), OF_Y), NEAR(pairing(5, ONE, Y), 2 * OF_Y);
    EITHER(cq_local_operator, a, LDA, LDA);
    NEAR(pairing(5, X, ONE), 6 * OF_Y), NEAR(pairing(5, ONE, X), 10 * OF_Y);
    NEAR(pairing(5, ONE, Y), 5 * OF_Y + 6 * OF_YY);
    EITHER(cq_local_elasticity, a, LDA, LDA);
    NEAR(pairing(10, x_along_x, x_along_x), OF_Y), NEAR(pairing(10, x_along_x, y_along_y), 2 * OF_Y);
    NEAR(pairing(9, x_along_x, y_along_x), 3 * OF_Y), NEAR(pairing(10, y_along_y, y_along_y), 4 * OF_Y);
    NEAR(pairing(9, y_along_x, y_along_x), 6 * OF_Y);
    EITHER(cq_local_load, b, LDA);
    TIGHT(dot(5, b, ONE), OF_Y), TIGHT(dot(5, b, Y), OF_YY);
    EITHER(cq_interpolate, b, LDA);
    for (int i = 0; i < 5; i++) TIGHT(b[i], Y[i]);
    OK(by_callback ? cq_edge_mass_fn(cell, 1, 1, y_times_nx, NULL, a, LDA, LDA)
                   : cq_edge_mass(cell, 1, 1, MULTIPLES_OF_Y, a, LDA, LDA));
    TIGHT(a[0], 0), TIGHT(a[1 + 2 * LDA], 1.0 / 12), TIGHT(a[2 + 2 * LDA], 0.25);
    OK(by_callback ? cq_edge_load_fn(cell, 1, 1, y_times_nx, NULL, b, LDA)
                   : cq_edge_load(cell, 1, 1, MULTIPLES_OF_Y, b, LDA));
    TIGHT(b[0], 0), TIGHT(b[1], 1.0 / 6), TIGHT(b[2], 1.0 / 3);
}

static void points_and_projectors(void) {
    const double points[] = {0.75, 0.5, 5, 5};
    double nodes[6][2], dx[2][LDA], dy[2][LDA], sum = 0;
    int32_t n, inside[2];
    set_house();
    OK(cq_num_cubature_nodes(cell, 2, &n));
    OK(cq_cubature(cell, 2, nodes[0], b, 6));
    for (int k = 0; k < n; k++) sum += b[k] * nodes[k][0] * nodes[k][0];
    TIGHT(sum, OF_XX);
    OK(cq_set_point_accuracy(cell, 1e-9));
    OK(cq_evaluate(cell, 2, points, a, dx[0], dy[0], LDA, 2, inside));
    CHECK(inside[0] == 1 && inside[1] == 0 && a[LDA] == 0);
    NEAR(dot(5, a, X), 0.75), NEAR(dot(5, dx[0], X), 1), NEAR(dot(5, dy[0], X), 0);
    OK(cq_moments(cell, CQ_VALUE, 1, a, LDA, LDA));
    TIGHT(row_times(1, X), OF_XX), TIGHT(row_times(2, ONE), OF_Y);
    OK(cq_energy_moments(cell, 1, a, LDA, LDA));
    TIGHT(row_times(2, Y), AREA), TIGHT(row_times(1, Y), 0);
    OK(cq_l2_projector(cell, CQ_DY, 0, a, LDA, LDA));
    TIGHT(row_times(0, Y), 1), TIGHT(row_times(0, X), 0);
    OK(cq_energy_projector(cell, CQ_MEAN_VERTICES, 0, a, LDA, LDA));
    TIGHT(row_times(0, Y), 0.8);
    OK(cq_energy_projector(cell, CQ_MEAN_BOUNDARY, 0, a, LDA, LDA));
    TIGHT(row_times(0, Y), (1 + 3 * sqrt(2)) / (4 + 2 * sqrt(2)));
    OK(cq_energy_projector(cell, CQ_MEAN_CELL, 0, a, LDA, LDA));
    TIGHT(row_times(0, Y), OF_Y / AREA);
}

static double y_of(const double *xy) { return xy[1]; }
static double log_of_radius(const double *xy) { return log(hypot(xy[0], xy[1])); }

static int32_t add_sampled(double (*trace)(const double *)) {
    int32_t n, v;
    OK(cq_num_trace_nodes(cell, 1, &n));
    double *xy = malloc(3 * (size_t)n * sizeof *xy);
    CHECK(xy != NULL);
    double *values = &xy[2 * n];
    OK(cq_get_trace_nodes(cell, 1, NULL, NULL, xy, NULL, NULL, n));
    for (int32_t k = 0; k < n; k++) values[k] = trace(&xy[2 * k]);
    OK(cq_add_sampled_function(cell, 1, n, values, NULL, 0, NULL, &v));
    free(xy);
    return v;
}

static void general_functions(void) {
    const double two = 2, half = 0.5, point[] = {0.75, 0.5};
    double value, pair[2];
    int32_t v;
    set_house();
    OK(cq_integrate_polynomial(cell, 1, MULTIPLES_OF_Y, &value));
    TIGHT(value, OF_Y);
    OK(cq_hint_exponent(cell, 0, 2));
    OK(cq_add_function(cell, x_squared, NULL, NULL, 0, &two, &v));
    CHECK(v == 0 && add_sampled(y_of) == 1);
    OK(cq_h1_product(cell, 0, 0, &value));
    NEAR(value, 4 * OF_XX);
    OK(cq_l2_product(cell, 1, 1, &value));
    NEAR(value, OF_YY);
    OK(cq_function_moment(cell, 0, 0, &two, &value));
    NEAR(value, 2 * OF_XX);
    OK(cq_function_error_estimate(cell, &value));
    CHECK(value >= 0);
    OK(cq_function_values(cell, 0, 1, point, &value, pair));
    NEAR(value, 0.5625), NEAR(pair[0], 1.5), NEAR(pair[1], 0);
    OK(cq_function_on_edge(cell, 1, 0, 1, &half, &pair[0], &pair[1]));
    NEAR(pair[0], -1), NEAR(pair[1], 0);
    OK(cq_clear_functions(cell));
    CHECK(cq_l2_product(cell, 0, 0, &value) == -2);

    OK(cq_cell_clear(cell));
    OK(cq_add_circle(cell, 0, 0, 2));
    OK(cq_begin_hole(cell));
    OK(cq_add_circle(cell, 0, 0, 1));
    OK(cq_function_logarithms(cell, add_sampled(log_of_radius), &value, pair, 1));
    NEAR(value, 1);
    CHECK(hypot(pair[0], pair[1]) < 1);
}

static int32_t record_progress(void *context, int32_t done, int32_t total) {
    *(int32_t *)context = total - done;
    return 0;
}

static int32_t measure_disc(void *context, int32_t k, cq_cell *disc) {
    const double one = 1;
    const cq_status status = cq_add_circle(disc, 0, 0, k);
    return status ? status : cq_integrate_polynomial(disc, 0, &one, (double *)context + k);
}

static void meshes(void) {
    /* A square, and a half disc on its right side. */
    const double xy[] = {0, 0, 1, 0, 1, 1, 0, 1}, sweeps[] = {0, 0, 0, 0, PI, 0};
    const int32_t starts[] = {0, 4, 6}, indices[] = {0, 1, 2, 3, 1, 2};
    int32_t ndofs[2], offsets[3], left = -1;
    double stiffness[25], mass[25], areas[3], area = 0;
    cq_status status[] = {9, 9};
    OK(cq_set_threads(cell, 2));
    OK(cq_set_cache_size(cell, 1));
    OK(cq_batch_offsets(cell, 0, 2, starts, 6, indices, sweeps, ndofs, offsets));
    CHECK(ndofs[0] == 4 && ndofs[1] == 3 && offsets[0] == 0 && offsets[1] == 16 && offsets[2] == 25);
    OK(cq_batch_matrices(cell, 0, 4, xy, 2, starts, 6, indices, sweeps, stiffness, mass, 25, status, record_progress,
                         &left));
    CHECK(status[0] == 0 && status[1] == 0 && left == 0);
    for (int k = 16; k < 25; k++) area += mass[k];
    TIGHT(stiffness[0], 2.0 / 3), TIGHT(stiffness[2], -1.0 / 3), TIGHT(mass[1], 1.0 / 18), TIGHT(area, PI / 8);
    OK(cq_set_mesh_cell(cell, 0, 4, xy, 2, starts, 6, indices, sweeps, 1));
    check_area(PI / 8, 3);
    OK(cq_batch_each(cell, 1, 2, measure_disc, NULL, areas));
    TIGHT(areas[1], PI), TIGHT(areas[2], 4 * PI);
}

int main(void) {
    cell = cq_cell_new();
    CHECK(cell != NULL);
    versions();
    edges_of_every_kind();
    refusals();
    numbering();
    matrices_by_each_choice_of_method();
    forms(0);
    forms(1);
    points_and_projectors();
    general_functions();
    meshes();
    cq_cell_free(cell);
    return EXIT_SUCCESS;
}
