/* The C interface from C99, with right and wrong arguments. */
#include <pqtess/c.h>

#include <stdio.h>
#include <string.h>

static int failures = 0;

static void check(int holds, int line) {
    if (!holds) {
        printf("line %d failed; the last error is: %s\n", line, pqtess_last_error());
        ++failures;
    }
}
#define CHECK(condition) check(condition, __LINE__)

int main(void) {
    const double square[] = {0, 0, 0, 1, 0, 3, 0, 1, 2, 0, 0, 1, 2, 3, 0, 1};
    pqtess_model* model = NULL;
    pqtess_mesh* mesh = NULL;
    pqtess_realtime* realtime = NULL;
    pqtess_mesh_options options = {.size = sizeof options, .segments = 4};
    pqtess_realtime_options no_device = {.size = sizeof no_device};
    pqtess_mesh_arrays arrays = {.size = 1};
    pqtess_diagnostic diagnostic = {.size = sizeof diagnostic};
    float area = 0;

    CHECK(pqtess_model_load("missing.stp", NULL, &model) == PQTESS_ERROR_INPUT && model == NULL);
    CHECK(strstr(pqtess_last_error(), "missing.stp") != NULL);
    CHECK(pqtess_model_load(NULL, NULL, &model) == PQTESS_ERROR_INPUT);
    CHECK(pqtess_model_create(NULL) == PQTESS_ERROR_INPUT);
    CHECK(pqtess_model_create(&model) == PQTESS_OK);
    CHECK(pqtess_model_add_patch(model, -1, 1, square) == PQTESS_ERROR_INPUT);
    CHECK(pqtess_model_add_patch(model, 1, 1, NULL) == PQTESS_ERROR_INPUT);
    CHECK(pqtess_model_add_patch(model, 1, 1, square) == PQTESS_OK);
    CHECK(pqtess_model_set_shape(model, 1, 2) == PQTESS_ERROR_INPUT);
    CHECK(pqtess_tessellate(NULL, &options, &mesh) == PQTESS_ERROR_INPUT);
    CHECK(pqtess_tessellate(model, &options, &mesh) == PQTESS_OK);
    CHECK(pqtess_mesh_get_arrays(mesh, &arrays) == PQTESS_ERROR_INPUT);
    arrays.size = sizeof arrays;
    CHECK(pqtess_mesh_get_arrays(mesh, &arrays) == PQTESS_OK && arrays.triangle_count == 32);
    for (size_t k = 0; k < arrays.triangle_count; ++k) {
        const float* a = arrays.vertices + 6 * (size_t)arrays.triangles[3 * k];
        const float* b = arrays.vertices + 6 * (size_t)arrays.triangles[3 * k + 1];
        const float* c = arrays.vertices + 6 * (size_t)arrays.triangles[3 * k + 2];
        area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    }
    CHECK(area == 6);
    CHECK(pqtess_mesh_get_diagnostic(mesh, 0, &diagnostic) == PQTESS_OK &&
          strcmp(diagnostic.code, "open-surface") == 0);
    CHECK(pqtess_mesh_get_diagnostic(mesh, arrays.diagnostic_count, &diagnostic) ==
          PQTESS_ERROR_INPUT);
    CHECK(pqtess_mesh_save(mesh, "no/such/folder/a.stl") != PQTESS_OK);
    CHECK(pqtess_realtime_create(&no_device, &realtime) == PQTESS_ERROR_INPUT);
    options.flags = 1U << 20;
    CHECK(pqtess_tessellate(model, &options, &mesh) == PQTESS_ERROR_INPUT);
    pqtess_mesh_destroy(mesh);
    pqtess_model_destroy(model);
    pqtess_realtime_destroy(realtime);
    return failures;
}
