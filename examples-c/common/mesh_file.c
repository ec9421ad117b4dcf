#include "mesh_file.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"
#include "text_file.h"
#include "weld.h"

typedef struct {
    double xyz[3];
    int line;
} FileVertex;

typedef struct {
    TextFile file;
    Mesh mesh;
    FileVertex *vertices; /* the mesh gets its coordinates at the end, once the plane is known */
    int dimension;
    int states_dimension; /* nOFF does; otherwise the first vertex tells */
    int is_homogeneous;   /* 4OFF divides each vertex by a further coordinate */
    int first_index;
} Reader;

/* Words after the coordinates are weights, normals or colours. */
static void read_vertex(Reader *reader, char **words, int count) {
    const TextFile *file = &reader->file;
    const int most = reader->states_dimension ? reader->dimension : 3, given = count - reader->is_homogeneous;
    const int dimension = given < most ? given : most;
    FileVertex vertex = {.line = file->line};
    for (int k = 0; k < count; k++) {
        const double value = text_real(file, words[k], k < dimension ? "a coordinate" : "a number");
        if (k < dimension) vertex.xyz[k] = value;
    }
    if (reader->dimension == 0) reader->dimension = dimension < 2 ? 3 : dimension;
    if (dimension != reader->dimension) {
        const int expected = reader->dimension + reader->is_homogeneous;
        fail("%s:%d: expected %d coordinates, found %d", file->path, file->line, expected, count);
    }
    for (int k = 0; k < dimension && reader->is_homogeneous; k++) {
        vertex.xyz[k] /= text_real(file, words[dimension], "a coordinate");
        if (!isfinite(vertex.xyz[k])) fail("%s:%d: the vertex is at infinity", file->path, file->line);
    }
    reader->vertices = grow(reader->vertices, reader->mesh.num_vertices, sizeof(FileVertex));
    reader->vertices[mesh_add_vertex(&reader->mesh, 0, 0)] = vertex;
}

/* OFF counts vertices from 0. OBJ counts from 1, or backwards from -1, and may append /texture/normal. */
static int read_index(const Reader *reader, char *word) {
    const TextFile *file = &reader->file;
    const int count = reader->mesh.num_vertices, first = reader->first_index;
    if (first == 1 && word[0] != '/') word[strcspn(word, "/")] = '\0';
    const int number = text_integer(file, word, "the number of a vertex");
    const int index = first == 1 && number < 0 ? count + number : number - first;
    if (index < 0 || index >= count) {
        fail("%s:%d: there is no vertex %d: the %d vertices above this line are numbered from %d", file->path,
             file->line, number, count, first);
    }
    return index;
}

/* A vertex may follow itself, as in a triangle that is stored as a quadrilateral, or end its face again. */
static void read_face(Reader *reader, char **words, int count) {
    Mesh *mesh = &reader->mesh;
    mesh_begin_cell(mesh);
    mesh->cells[mesh->num_cells - 1].line = reader->file.line;
    for (int k = 0; k < count; k++) {
        const int from = read_index(reader, words[k]), to = read_index(reader, words[(k + 1) % count]);
        if (from != to) mesh_add_side(mesh, from, to, 0);
    }
}

static void check_faces(const Reader *reader) {
    const Mesh *mesh = &reader->mesh;
    int *uses = allocate(mesh->num_edges, sizeof(int));
    for (const Cell *cell = mesh->cells; cell < mesh->cells + mesh->num_cells; cell++) {
        if (cell->num_sides < 3) fail("%s:%d: a face needs at least 3 different vertices", mesh->name, cell->line);
        for (const Side *side = cell->sides; side < cell->sides + cell->num_sides; side++) {
            if (++uses[side->edge] <= 2) continue;
            fail("%s:%d: two other faces already share the edge from vertex %d to %d", mesh->name, cell->line,
                 side_start(mesh, *side) + reader->first_index, side_end(mesh, *side) + reader->first_index);
        }
    }
    free(uses);
}

static void expect_line(TextFile *file, const char *what, int number, int count) {
    if (text_next_line(file)) return;
    fail("%s:%d: the file ends before %s %d of %d", file->path, file->line, what, number, count);
}

/* Takes the keyword [ST][C][N][4][n]OFF off the first line, and says whether this is an OFF file. The keyword may be
 * missing, or run into the first number. Only nOFF needs its case, to differ from NOFF. */
static int read_off_keyword(Reader *reader) {
    char *word = reader->file.words[0], *off = word + strspn(word, "STCN4stcn");
    if (tolower(off[0]) != 'o' || tolower(off[1]) != 'f' || tolower(off[2]) != 'f') return isdigit(word[0]);
    reader->is_homogeneous = memchr(word, '4', (size_t)(off - word)) != NULL;
    reader->states_dimension = off > word && strncmp(off - 1, "nOFF", 4) == 0;
    reader->file.words[0] = off + 3;
    return 1;
}

/* Makes sure that the current line has `count` words from *next on. The parts of the header may share lines. */
static void expect_header(TextFile *file, int *next, int count, const char *what) {
    if (*next == file->num_words && text_next_line(file)) *next = 0;
    if (*next + count > file->num_words) fail("%s:%d: expected %s, as text", file->path, file->line, what);
}

static void read_off(Reader *reader) {
    TextFile *file = &reader->file;
    int next = file->words[0][0] == '\0';
    if (reader->states_dimension) {
        expect_header(file, &next, 1, "the dimension");
        reader->dimension = text_integer(file, file->words[next++], "the dimension");
        if (reader->dimension != 2 && reader->dimension != 3) {
            fail("%s:%d: the dimension is %d; it must be 2 or 3", file->path, file->line, reader->dimension);
        }
    }
    expect_header(file, &next, 2, "the numbers of vertices and faces");
    const int num_vertices = text_integer(file, file->words[next], "the number of vertices");
    const int num_faces = text_integer(file, file->words[next + 1], "the number of faces");
    for (int v = 0; v < num_vertices; v++) {
        expect_line(file, "vertex", v + 1, num_vertices);
        read_vertex(reader, file->words, file->num_words);
    }
    for (int f = 0; f < num_faces; f++) {
        expect_line(file, "face", f + 1, num_faces);
        const int count = text_integer(file, file->words[0], "the number of a face's vertices");
        if (count >= file->num_words) {
            fail("%s:%d: expected %d vertices, found %d", file->path, file->line, count, file->num_words - 1);
        }
        read_face(reader, file->words + 1, count); /* a colour may follow */
    }
    if (text_next_line(file)) {
        fail("%s:%d: the file goes on after the %d faces that its header announces", file->path, file->line, num_faces);
    }
}

static int is_one_of(const char *word, const char *const *list) {
    while (*list && strcmp(word, *list) != 0) list++;
    return *list != NULL;
}

/* Turns the line's first word to lower case. */
static const char *keyword(TextFile *file) {
    for (char *c = file->words[0]; *c; c++) *c = (char)tolower((unsigned char)*c);
    return file->words[0];
}

static void read_obj(Reader *reader) {
    static const char *const ignored[] = {"vt", "vn", "vp", "g", "o", "s", "l", "p", "mtllib", "usemtl", NULL};
    TextFile *file = &reader->file;
    reader->first_index = 1;
    do {
        const char *word = keyword(file);
        if (strcmp(word, "v") == 0) {
            read_vertex(reader, file->words + 1, file->num_words - 1);
        } else if (strcmp(word, "f") == 0) {
            read_face(reader, file->words + 1, file->num_words - 1);
        } else if (!is_one_of(word, ignored)) {
            fail("%s:%d: found \"%.40s\", but an OFF file starts with OFF or its counts, the lines of an OBJ file "
                 "start with v or f, and comments with #", file->path, file->line, word);
        }
    } while (text_next_line(file));
}

/* Drops the coordinate that varies least, and insists that it is constant but for rounding. */
static void project_to_plane(Reader *reader) {
    Mesh *mesh = &reader->mesh;
    const FileVertex *origin = &reader->vertices[mesh->edges[0].from], *farthest[3] = {origin, origin, origin};
    double extent[3] = {0, 0, 0};
    for (int end = 0; end < 2 * mesh->num_edges; end++) {
        const Edge *edge = &mesh->edges[end / 2];
        const FileVertex *vertex = &reader->vertices[end % 2 ? edge->to : edge->from];
        for (int k = 0; k < 3; k++) {
            const double distance = fabs(vertex->xyz[k] - origin->xyz[k]);
            if (distance > extent[k]) extent[k] = distance, farthest[k] = vertex;
        }
    }
    int flat = 2;
    for (int k = 0; k < 2; k++) flat = extent[k] < extent[flat] ? k : flat;
    const int x = flat == 0 ? 1 : 0, y = flat == 2 ? 1 : 2;
    if (extent[flat] > 1e-6 * fmax(extent[x], extent[y])) {
        fail("%s:%d: %c is %g here but %g on line %d; the mesh must lie in a plane of constant x, y or z", mesh->name,
             farthest[flat]->line, "xyz"[flat], farthest[flat]->xyz[flat], origin->xyz[flat], origin->line);
    }
    for (int v = 0; v < mesh->num_vertices; v++) {
        mesh->vertices[v].at = (Point){reader->vertices[v].xyz[x], reader->vertices[v].xyz[y]};
    }
}

/* Both are said aloud, since the file may mean a crack, or separate bodies. */
static void join_faces(Reader *reader, int welds) {
    Mesh *mesh = &reader->mesh;
    const int copies = welds ? mesh_weld(mesh) : 0;
    if (copies > 0) {
        fprintf(stderr, "note: %s: welded %d vertices that repeat others; --no-weld keeps them\n", mesh->name, copies);
        check_faces(reader);
    }
    const int pieces = mesh_count_pieces(mesh);
    if (pieces > 1) {
        fprintf(stderr, "note: %s: the mesh is in %d disconnected pieces, which share no vertex\n", mesh->name, pieces);
    }
}

Mesh read_mesh(const char *path, int welds) {
    Reader reader = {.file = text_open(path), .mesh = {.name = path}};
    if (!text_next_line(&reader.file)) fail("%s: the file is empty", path);
    if (read_off_keyword(&reader)) {
        read_off(&reader);
    } else {
        read_obj(&reader);
    }
    if (reader.mesh.num_cells == 0) fail("%s:%d: the file ends without a face", path, reader.file.line);
    check_faces(&reader);
    project_to_plane(&reader);
    join_faces(&reader, welds);
    text_close(&reader.file);
    free(reader.vertices);
    return reader.mesh;
}
