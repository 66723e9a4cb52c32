/* The C interface: C99, and made to be called through any foreign function interface.
 *
 * No exception crosses it. A function that can fail returns a status and leaves its results alone
 * on failure; pqtess_last_error() then tells why. Each struct starts with its size, which the
 * caller sets, so that a later version can add fields. In options, zero means the default, and a
 * null pointer means all defaults. Text is UTF-8. Each object is for one thread at a time, though
 * threads may share a model or a mesh that none of them changes. */
#ifndef PQTESS_C_H
#define PQTESS_C_H

/* NOLINTBEGIN: this is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum pqtess_status {
    PQTESS_OK = 0,
    PQTESS_ERROR_INPUT = 1, /* A bad file or argument. */
    PQTESS_ERROR_LIMIT = 2, /* Past a stated limit, or out of memory. */
    PQTESS_ERROR_CHECK = 3, /* No right mesh can be made. */
    PQTESS_ERROR_DEVICE = 4,
    PQTESS_ERROR_IO = 5,
    PQTESS_ERROR_OTHER = 6
} pqtess_status;

typedef struct pqtess_model pqtess_model;
typedef struct pqtess_mesh pqtess_mesh;
typedef struct pqtess_realtime pqtess_realtime;

const char* pqtess_version(void);
/* Of this thread's latest failure. It lasts until its next one. */
const char* pqtess_last_error(void);

/* Models. */

enum { PQTESS_LOAD_KEEP_GOING = 1, PQTESS_LOAD_HIDDEN = 2, PQTESS_LOAD_SUBDIVIDE = 4 };

typedef struct pqtess_load_options {
    size_t size;
    uint32_t flags;
    double cage_tolerance; /* The finest that meshes of a subdivided cage are to have. */
} pqtess_load_options;

pqtess_status pqtess_model_load(const char* path, const pqtess_load_options* options,
                                pqtess_model** model);
pqtess_status pqtess_model_create(pqtess_model** model);
/* Takes (degree_u + 1) * (degree_v + 1) points (wx, wy, wz, w), with v running fastest. */
pqtess_status pqtess_model_add_patch(pqtess_model* model, int degree_u, int degree_v,
                                     const double* points);
pqtess_status pqtess_model_set_shape(pqtess_model* model, double p, double q);
typedef struct pqtess_node {
    size_t size;
    const char* name;     /* It lasts as long as the model. */
    int64_t parent;       /* An earlier node, or -1. */
    double transform[16]; /* Into the parent's coordinates, column by column. */
    float colour[4];      /* sRGB and alpha, which replace those of its faces; or -1 in each. */
} pqtess_node;

typedef struct pqtess_face {
    size_t size;
    const char* name; /* It lasts as long as the model. */
    int64_t body;     /* Or -1. */
    float colour[4];  /* sRGB, or -1 in each if it has none; then alpha. */
} pqtess_face;

/* The tree of an assembly. */
pqtess_status pqtess_model_count_nodes(const pqtess_model* model, size_t* count);
pqtess_status pqtess_model_get_node(const pqtess_model* model, size_t index, pqtess_node* node);
pqtess_status pqtess_model_get_face(const pqtess_model* model, size_t index, pqtess_face* face);
pqtess_status pqtess_model_save(const pqtess_model* model, const char* path);
/* This and the other destroy functions ignore null. */
void pqtess_model_destroy(pqtess_model* model);

/* Meshes. */

enum {
    PQTESS_MESH_WELD = 1,
    PQTESS_MESH_UV = 2,
    PQTESS_MESH_KEEP_GOING = 4,
    PQTESS_MESH_STRICT = 8
};

typedef struct pqtess_mesh_options {
    size_t size;
    uint32_t flags;
    int32_t segments; /* An even grid, instead of the next three. */
    double tolerance;
    double angle_degrees;
    double max_edge;
} pqtess_mesh_options;

/* The pointers last as long as the mesh. */
typedef struct pqtess_mesh_arrays {
    size_t size;
    const float* vertices; /* Six each: the position relative to origin, and the normal. */
    const float* uvs;      /* Two for each vertex, or null. */
    const uint32_t* triangles;
    const uint32_t* lines;
    size_t vertex_count;
    size_t triangle_count;
    size_t line_count;
    size_t diagnostic_count;
    double origin[3];
    double tolerance;
    double gap;
} pqtess_mesh_arrays;

typedef struct pqtess_diagnostic {
    size_t size;
    const char* code;
    const char* message;
    int32_t is_flaw; /* Whether a guarantee does not hold. */
    int64_t body;    /* This and the next are -1 where they do not apply. */
    int64_t face;
    uint64_t count;
} pqtess_diagnostic;

pqtess_status pqtess_tessellate(const pqtess_model* model, const pqtess_mesh_options* options,
                                pqtess_mesh** mesh);
pqtess_status pqtess_mesh_get_arrays(const pqtess_mesh* mesh, pqtess_mesh_arrays* arrays);
pqtess_status pqtess_mesh_get_diagnostic(const pqtess_mesh* mesh, size_t index,
                                         pqtess_diagnostic* diagnostic);
/* The extension chooses the format. */
pqtess_status pqtess_mesh_save(const pqtess_mesh* mesh, const char* path);
void pqtess_mesh_destroy(pqtess_mesh* mesh);

/* Real time, under the rules of <pqtess/vulkan.hpp>. Vulkan's header is not needed: its
 * dispatchable handles are pointers here, and a VkBuffer is a 64-bit integer. */

enum {
    PQTESS_REALTIME_PARAMETERS =
        1, /* Those that only tell patches apart: exactParameters is clear. */
    PQTESS_REALTIME_EDGES = 2,
    PQTESS_REALTIME_KEEP_GOING = 4,
    PQTESS_REALTIME_FULL_DRAW_INDEX = 8
};

typedef struct pqtess_realtime_options {
    size_t size;
    void* instance;
    void* physical_device;
    void* device;
    void (*get_instance_proc_addr)(void); /* Null for the system's loader. */
    uint64_t budget_bytes;
    uint32_t frames_in_flight;
    uint64_t flags;
    uint64_t usage; /* Further VkBufferUsageFlags. */
} pqtess_realtime_options;

typedef struct pqtess_view {
    size_t size;
    double view_projection[16]; /* Column by column. */
    uint32_t width;
    uint32_t height;
    double pixel_tolerance;
} pqtess_view;

typedef struct pqtess_frame_buffers {
    size_t size;
    uint64_t vertices;
    uint64_t indices;
    uint64_t draws;
    uint64_t triangle_draw; /* The offset in draws of a VkDrawIndexedIndirectCommand. */
    uint64_t line_draw;
    double origin[3];
    uint64_t opaque_draw; /* These two draw the triangles apart. */
    uint64_t transparent_draw;
    uint64_t parameters; /* For each vertex, u and v as floats and its source as a uint32; or 0. */
} pqtess_frame_buffers;

typedef struct pqtess_frame_status {
    size_t size;
    uint32_t vertices;
    uint32_t triangles;
    uint32_t lines;
    uint32_t rate_limited;
    uint32_t dropped;
    uint32_t flaws; /* Among the diagnostics of the model and its cells. */
    double detail;
} pqtess_frame_status;

typedef struct pqtess_source {
    size_t size;
    uint32_t model;
    uint32_t instance;
    int64_t node; /* Or -1. */
    size_t index; /* Of a face, or of a patch. */
    int32_t is_patch;
} pqtess_source;

pqtess_status pqtess_realtime_create(const pqtess_realtime_options* options,
                                     pqtess_realtime** realtime);
pqtess_status pqtess_realtime_set_model(pqtess_realtime* realtime, const pqtess_model* model);
/* The model that was set has the number 0. */
pqtess_status pqtess_realtime_add_model(pqtess_realtime* realtime, const pqtess_model* model,
                                        uint32_t* number);
pqtess_status pqtess_realtime_remove_model(pqtess_realtime* realtime, uint32_t model);
/* Sixteen numbers for each, column by column. The first is for model 0. */
pqtess_status pqtess_realtime_set_instances(pqtess_realtime* realtime, const double* transforms,
                                            size_t count);
pqtess_status pqtess_realtime_set_instances_of(pqtess_realtime* realtime, uint32_t model,
                                               const double* transforms, size_t count);
pqtess_status pqtess_realtime_move_nodes(pqtess_realtime* realtime, uint32_t model,
                                         const double* moves, size_t count);
/* The same on every frame, from matrices of floats in a buffer. */
pqtess_status pqtess_realtime_set_instances_from(pqtess_realtime* realtime, uint32_t model,
                                                 uint64_t buffer, uint32_t count, uint64_t offset);
pqtess_status pqtess_realtime_move_nodes_from(pqtess_realtime* realtime, uint32_t model,
                                              uint64_t buffer, uint64_t offset);
pqtess_status pqtess_realtime_count_sources(const pqtess_realtime* realtime, uint32_t* count);
pqtess_status pqtess_realtime_get_source(const pqtess_realtime* realtime, uint32_t number,
                                         pqtess_source* source);
pqtess_status pqtess_realtime_record(pqtess_realtime* realtime, void* command_buffer,
                                     uint32_t frame, const pqtess_view* view,
                                     pqtess_frame_buffers* buffers);
pqtess_status pqtess_realtime_get_status(const pqtess_realtime* realtime, uint32_t frame,
                                         pqtess_frame_status* status);
void pqtess_realtime_destroy(pqtess_realtime* realtime);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */

#endif
