"""Times Cycles' ambient-occlusion pass on the scene that ssao-bench has put beside this file."""
import array
import json
import pathlib
import time

import bpy
import mathutils

folder = pathlib.Path(__file__).parent
job = json.loads((folder / "job.json").read_text())


def vectors(name):
    values = array.array("f", (folder / name).read_bytes())
    return list(zip(values[0::3], values[1::3], values[2::3]))


def add_mesh(scene):
    points = vectors("points")
    mesh = bpy.data.meshes.new("scene")
    mesh.from_pydata(points, [], [(i, i + 1, i + 2) for i in range(0, len(points), 3)])
    mesh.polygons.foreach_set("use_smooth", [True] * len(mesh.polygons))
    if hasattr(mesh, "use_auto_smooth"):  # before Blender 4.1, custom normals need it
        mesh.use_auto_smooth = True
    mesh.normals_split_custom_set_from_vertices(vectors("normals"))
    scene.collection.objects.link(bpy.data.objects.new("scene", mesh))


def add_camera(scene):
    lens = bpy.data.cameras.new("camera")
    lens.sensor_fit = "HORIZONTAL"
    lens.lens = lens.sensor_width * job["focal"] / job["width"]
    lens.clip_start, lens.clip_end = 0.01, 1e5
    scene.camera = bpy.data.objects.new("camera", lens)
    scene.camera.matrix_world = mathutils.Matrix(job["pose"])
    scene.collection.objects.link(scene.camera)


def ask_for_occlusion_alone(scene):
    scene.world = bpy.data.worlds.new("dark")
    scene.world.color = (0, 0, 0)
    scene.world.light_settings.distance = job["radius"]
    scene.view_layers[0].use_pass_ambient_occlusion = True
    render, cycles = scene.render, scene.cycles
    render.engine = "CYCLES"
    render.resolution_x, render.resolution_y, render.resolution_percentage = job["width"], job["height"], 100
    render.use_persistent_data = True
    if hasattr(render.image_settings, "media_type"):  # from Blender 5.0
        render.image_settings.media_type = "MULTI_LAYER_IMAGE"
    render.image_settings.file_format = "OPEN_EXR_MULTILAYER"
    render.image_settings.exr_codec = "ZIP"
    cycles.device = "CPU"
    cycles.max_bounces = 0
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.filter_width = 0.01  # the truth is taken at the pixels' centres


def timed_render(scene, samples):
    scene.cycles.samples = samples
    scene.update_tag()  # or the kept scene keeps its sample count too
    start = time.perf_counter()
    bpy.ops.render.render()
    return {"samples": samples, "seconds": time.perf_counter() - start}


def main():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    add_mesh(scene)
    add_camera(scene)
    ask_for_occlusion_alone(scene)
    timed_render(scene, 1)  # loads the scene and builds its tree, which the later renders keep
    renders = []
    for samples in job["samples"]:
        renders.append(timed_render(scene, samples))
        bpy.data.images["Render Result"].save_render(str(folder / f"cycles-{samples}.exr"))
    (folder / "renders.json").write_text(json.dumps({"version": bpy.app.version_string, "renders": renders}))


main()
