/* The patch test of the stabilised VEM for plane elasticity: it must reproduce displacements of its own degree. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "generate.h"
#include "support.h"
#include "system.h"

enum { SIZE = 4 };
static const double TOLERANCE = 1e-9;
static const double MODULI[6] = {3, 1.2, 0.4, 2, 0.3, 0.9};

/* Each displacement is the m-th power of c + a x + b y. */
static const struct {
    double c, a, b;
} PLANES[2] = {{0.3, 1, -0.6}, {-0.5, 0.4, 0.9}};

typedef struct {
    int degree, component;
} Force;

static double plane(int component, double x, double y) {
    return PLANES[component].c + PLANES[component].a * x + PLANES[component].b * y;
}

/* One component of -div(stress). */
static double body_force(void *context, double x, double y) {
    const Force *force = context;
    const int m = force->degree;
    double sum = 0;
    for (int k = 0; k < 2 && m > 1; k++) {
        const double a = PLANES[k].a, b = PLANES[k].b, *d = MODULI;
        const double xx = k == 0 ? a : 0, yy = k == 0 ? 0 : b, shear = k == 0 ? b : a;
        const double stress[3] = {d[0] * xx + d[1] * yy + d[2] * shear, d[1] * xx + d[3] * yy + d[4] * shear,
                                  d[2] * xx + d[4] * yy + d[5] * shear};
        const double traction = force->component == 0 ? a * stress[0] + b * stress[2] : a * stress[2] + b * stress[1];
        sum -= m * (m - 1) * pow(plane(k, x, y), m - 2) * traction;
    }
    return sum;
}

/* An unknown of the exact displacement, from its expansion in the monomials of the cell. */
static double exact_dof(const VemElement *vem, int component, int i) {
    const double c = plane(component, vem->xc, vem->yc);
    const double a = PLANES[component].a * vem->diameter, b = PLANES[component].b * vem->diameter;
    double sum = 0;
    for (int total = 0, monomial = 0; total <= vem->degree; total++) {
        for (int py = 0; py <= total; py++, monomial++) {
            const int px = total - py, rest = vem->degree - total;
            const double ways = tgamma(vem->degree + 1) / (tgamma(px + 1) * tgamma(py + 1) * tgamma(rest + 1));
            sum += ways * pow(c, rest) * pow(a, px) * pow(b, py) * vem->dofs[monomial][i];
        }
    }
    return sum;
}

static void add_cell(const Numbering *numbering, int cell, Sparse *stiffness, double *load, double *exact) {
    static double matrix[4 * VEM_MAX_DOFS * VEM_MAX_DOFS];
    double xy[2 * VEM_MAX_VERTICES], vector[VEM_MAX_DOFS];
    int scalar_dofs[VEM_MAX_DOFS], dofs[2 * VEM_MAX_DOFS];
    VemElement vem;
    if (!vem_set_polygon(&vem, numbering->degree, cell_vertices(numbering->mesh, cell, xy), xy)) fail("no element");
    const int n = cell_dofs(numbering, cell, scalar_dofs);
    for (int component = 0; component < 2; component++) {
        vem_load(&vem, body_force, &(Force){vem.degree, component}, vector);
        for (int i = 0; i < n; i++) {
            const int dof = dofs[2 * i + component] = 2 * scalar_dofs[i] + component;
            load[dof] += vector[i];
            exact[dof] = exact_dof(&vem, component, i);
        }
    }
    vem_elasticity(&vem, MODULI, 1, matrix);
    sparse_add(stiffness, 2 * n, dofs, matrix);
}

/* The Euclidean norm of the error in the unknowns, over that of the unknowns. */
static double patch_error(const Mesh *mesh, int degree) {
    Numbering numbering = numbering_new(mesh, degree);
    const int size = 2 * numbering.num_dofs;
    Sparse *stiffness = sparse_new(size);
    double *load = allocate(3 * size, sizeof(double)), *exact = load + size, *solution = exact + size;
    char *on_boundary = boundary_dofs(&numbering), *fixed = allocate(size, 1);
    for (int cell = 0; cell < mesh->num_cells; cell++) add_cell(&numbering, cell, stiffness, load, exact);
    for (int i = 0; i < size; i++) {
        fixed[i] = on_boundary[i / 2];
        if (fixed[i]) solution[i] = exact[i];
    }
    sparse_solve(stiffness, fixed, load, solution);
    double error = 0, norm = 0;
    for (int i = 0; i < size; i++) {
        error = hypot(error, solution[i] - exact[i]);
        norm = hypot(norm, exact[i]);
    }
    free(fixed);
    free(on_boundary);
    free(load);
    sparse_free(stiffness);
    numbering_free(&numbering);
    return error / norm;
}

int main(void) {
    Mesh meshes[] = {voronoi_mesh(SIZE), kershaw_mesh(SIZE)};
    for (Mesh *mesh = meshes; mesh < meshes + sizeof meshes / sizeof *meshes; mesh++) {
        for (int degree = 1; degree <= VEM_MAX_DEGREE; degree++) {
            const double error = patch_error(mesh, degree);
            printf("%s, degree %d: relative error %.1e\n", mesh->name, degree, error);
            if (!(error < TOLERANCE)) fail("the patch test fails: the error should be below %g", TOLERANCE);
        }
        mesh_free(mesh);
    }
    return EXIT_SUCCESS;
}
