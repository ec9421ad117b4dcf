#include "weld.h"

#include <math.h>
#include <stdlib.h>

#include "support.h"

/* Copies are within this share of the size of the mesh: two roundings to six digits. */
static const double ROUNDING = 2e-6;
/* They are also within this share of the edges at each, so that fine cells stay apart. Chosen. */
static const double EDGE_SHARE = 1e-3;
/* No mesh is aligned with this unit vector, so few vertices are level along it. */
static const Point ASKEW = {0.877582561890373, 0.479425538604203};

typedef struct {
    int vertex, is_on_boundary;
    double level, reach; /* an unused vertex has an infinite level */
} Site;

static double distance(const Mesh *mesh, int a, int b) {
    const Point p = mesh->vertices[a].at, q = mesh->vertices[b].at;
    return hypot(p.x - q.x, p.y - q.y);
}

static int by_level(const void *a, const void *b) {
    const Site *p = a, *q = b;
    return p->level != q->level ? (p->level > q->level ? 1 : -1) : p->vertex - q->vertex;
}

static Site *sorted_sites(const Mesh *mesh) {
    const double farthest = ROUNDING * box_size(mesh_box(mesh));
    Site *sites = allocate(mesh->num_vertices, sizeof(Site));
    for (int v = 0; v < mesh->num_vertices; v++) sites[v] = (Site){v, 0, INFINITY, farthest};
    for (int end = 0; end < 2 * mesh->num_edges; end++) {
        const Edge *edge = &mesh->edges[end / 2];
        Site *site = &sites[end % 2 ? edge->to : edge->from];
        const Point at = mesh->vertices[site->vertex].at;
        const double length = distance(mesh, edge->from, edge->to);
        site->level = ASKEW.x * at.x + ASKEW.y * at.y;
        site->is_on_boundary |= edge->num_cells == 1;
        if (length > 0) site->reach = fmin(site->reach, EDGE_SHARE * length);
    }
    qsort(sites, mesh->num_vertices, sizeof(Site), by_level);
    return sites;
}

/* Sets of vertices, as trees whose root is the lowest. */
static int *new_sets(int count) {
    int *parent = allocate(count, sizeof(int));
    for (int v = 0; v < count; v++) parent[v] = v;
    return parent;
}

static int root_of(int *parent, int v) {
    for (; parent[v] != v; v = parent[v]) parent[v] = parent[parent[v]];
    return v;
}

/* Says whether they were apart. */
static int join(int *parent, int a, int b) {
    a = root_of(parent, a), b = root_of(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

static void renumber(Mesh *mesh, int *parent) {
    Mesh welded = {.name = mesh->name};
    for (int v = 0; v < mesh->num_vertices; v++) {
        mesh_add_vertex(&welded, mesh->vertices[v].at.x, mesh->vertices[v].at.y);
    }
    for (int c = 0; c < mesh->num_cells; c++) {
        mesh_begin_cell(&welded);
        welded.cells[c].line = mesh->cells[c].line;
        for (int s = 0; s < mesh->cells[c].num_sides; s++) {
            const Side side = mesh->cells[c].sides[s];
            const int from = root_of(parent, side_start(mesh, side)), to = root_of(parent, side_end(mesh, side));
            if (from != to) mesh_add_side(&welded, from, to, 0);
        }
    }
    mesh_free(mesh);
    *mesh = welded;
}

int mesh_weld(Mesh *mesh) {
    Site *sites = sorted_sites(mesh);
    int *parent = new_sets(mesh->num_vertices), count = 0;
    for (int k = 0; k < mesh->num_vertices && isfinite(sites[k].level); k++) {
        const Site *site = &sites[k];
        for (int j = k - 1; j >= 0 && site->level - sites[j].level <= site->reach; j--) {
            const Site *other = &sites[j];
            const double reach = site->is_on_boundary && other->is_on_boundary ? fmin(site->reach, other->reach) : 0;
            if (distance(mesh, site->vertex, other->vertex) > reach) continue;
            count += join(parent, site->vertex, other->vertex);
        }
    }
    if (count > 0) renumber(mesh, parent);
    free(parent);
    free(sites);
    return count;
}

int mesh_count_pieces(const Mesh *mesh) {
    int *parent = new_sets(mesh->num_vertices), count = 0;
    char *is_counted = allocate(mesh->num_vertices, 1);
    for (int e = 0; e < mesh->num_edges; e++) join(parent, mesh->edges[e].from, mesh->edges[e].to);
    for (int e = 0; e < mesh->num_edges; e++) {
        const int root = root_of(parent, mesh->edges[e].from);
        count += !is_counted[root];
        is_counted[root] = 1;
    }
    free(is_counted);
    free(parent);
    return count;
}
