/* The true errors, without point values of the basis.
 *
 * Let q be the energy projection of u_h onto polynomials of degree m, and split u - u_h = r - w, with r = u - q and
 * w = u_h - q. Both are small, so nothing cancels in |r|^2 - 2 (r, w) + |w|^2. The mass or stiffness matrix gives the
 * last term. And r is smooth, so a cubature rule gives the first, and the second with w projected onto degree m + 1. */
#include "errors.h"

#include <math.h>
#include <stdlib.h>

#include "support.h"

enum { MAX_DEGREE = 8, MAX_MONOMIALS = (MAX_DEGREE + 1) * (MAX_DEGREE + 2) / 2 };

typedef struct {
    int degree;
    double coefficients[MAX_MONOMIALS]; /* of 1, x, y, x^2, xy, y^2, ... in the cell's frame */
} Polynomial;

typedef cq_status (*Projector)(cq_cell *, int32_t kind, int32_t degree, double *a, int32_t lda, int32_t ncols);

static int num_monomials(int degree) { return (degree + 1) * (degree + 2) / 2; }

/* Writes the value and the gradient. */
static void evaluate(const Polynomial *p, const double *frame, const double *xy, double *out) {
    double xs[MAX_DEGREE + 1] = {1}, ys[MAX_DEGREE + 1] = {1};
    for (int k = 1; k <= p->degree; k++) {
        xs[k] = xs[k - 1] * (xy[0] - frame[0]) / frame[2];
        ys[k] = ys[k - 1] * (xy[1] - frame[1]) / frame[2];
    }
    const double *c = p->coefficients;
    out[0] = out[1] = out[2] = 0;
    for (int total = 0; total <= p->degree; total++) {
        for (int a = total, b = 0; a >= 0; a--, b++, c++) {
            out[0] += *c * xs[a] * ys[b];
            if (a > 0) out[1] += *c * a * xs[a - 1] * ys[b] / frame[2];
            if (b > 0) out[2] += *c * b * xs[a] * ys[b - 1] / frame[2];
        }
    }
}

/* Applies a projector of the library to the unknowns v. */
static Polynomial project(Element *element, Projector projector, int kind, int degree, const double *v) {
    const int rows = num_monomials(degree);
    double *matrix = allocate((size_t)rows * element->n, sizeof(double));
    check(element, projector(element->cell, kind, degree, matrix, rows, element->n));
    Polynomial p = {.degree = degree};
    for (int j = 0; j < element->n; j++) {
        for (int i = 0; i < rows; i++) p.coefficients[i] += matrix[i + j * rows] * v[j];
    }
    free(matrix);
    return p;
}

static double quadratic_form(const Element *element, const double *v) {
    double sum = 0;
    for (int j = 0; j < element->n; j++) {
        for (int i = 0; i < element->n; i++) sum += v[i] * element->matrix[i + j * element->n] * v[j];
    }
    return sum;
}

/* The terms with r. `w` holds the projections of w and of its two derivatives. */
static void add_smooth_terms(ErrorSums *sums, Element *element, const Polynomial *q, const Polynomial *w,
                             const Problem *problem) {
    const int degree = 2 * w->degree + 2;
    int32_t count;
    double frame[3];
    check(element, cq_get_frame(element->cell, frame));
    check(element, cq_num_cubature_nodes(element->cell, degree, &count));
    double *xy = allocate(count, 2 * sizeof(double)), *weights = allocate(count, sizeof(double));
    check(element, cq_cubature(element->cell, degree, xy, weights, count));
    for (int p = 0; p < count; p++) {
        double u[3], q_here[3], w_here[3];
        problem_solution(problem, xy[2 * p], xy[2 * p + 1], u);
        evaluate(q, frame, &xy[2 * p], q_here);
        for (int k = 0; k < 3; k++) {
            const double r = u[k] - q_here[k];
            evaluate(&w[k], frame, &xy[2 * p], w_here);
            *(k ? &sums->h1 : &sums->l2) += weights[p] * r * (r - 2 * w_here[0]);
            *(k ? &sums->norm_h1 : &sums->norm_l2) += weights[p] * u[k] * u[k];
            if (k) sums->projected_h1 += weights[p] * r * r;
        }
    }
    free(xy);
    free(weights);
}

static void add_vertex_errors(ErrorSums *sums, const Element *element, const Problem *problem) {
    const Mesh *mesh = element->numbering->mesh;
    const Cell *cell = &mesh->cells[element->index];
    for (int s = 0; s < cell->num_sides; s++) {
        const Point at = mesh->vertices[side_start(mesh, cell->sides[s])].at;
        double u[3];
        problem_solution(problem, at.x, at.y, u);
        const double error = fabs(u[0] - element->vector[s]);
        sums->at_vertices = fmax(sums->at_vertices, isnan(error) ? INFINITY : error); /* fmax passes over a NaN */
        sums->largest_value = fmax(sums->largest_value, fabs(u[0]));
    }
}

void add_cell_errors(ErrorSums *sums, Element *element, const Problem *problem, const double *solution) {
    const int n = element->n, m = element->numbering->degree;
    element_gather(element, solution);
    add_vertex_errors(sums, element, problem);

    const Polynomial q = project(element, cq_energy_projector, CQ_MEAN_CELL, m, element->vector);
    double *w = allocate(n, sizeof(double));
    check(element, cq_interpolate(element->cell, m, q.coefficients, w, n));
    for (int i = 0; i < n; i++) w[i] = element->vector[i] - w[i];

    check(element, cq_local_mass(element->cell, element->matrix, n, n));
    sums->l2 += quadratic_form(element, w);
    check(element, cq_local_stiffness(element->cell, element->matrix, n, n));
    sums->h1 += quadratic_form(element, w);
    const Polynomial projections[3] = {
        project(element, cq_l2_projector, CQ_VALUE, m + 1, w),
        project(element, cq_l2_projector, CQ_DX, m + 1, w),
        project(element, cq_l2_projector, CQ_DY, m + 1, w),
    };
    add_smooth_terms(sums, element, &q, projections, problem);
    free(w);
}

Errors relative_errors(ErrorSums sums) {
    /* When the errors are all rounding, a sum may come out just below zero. */
    return (Errors){sqrt(fabs(sums.l2) / sums.norm_l2), sqrt(fabs(sums.h1) / sums.norm_h1),
                    sqrt(sums.projected_h1 / sums.norm_h1), sums.at_vertices / sums.largest_value};
}
