"""Renders the current frame with depth and normal passes, and multiplies ssao's mask into it.

usage: blender -b scene.blend --python-exit-code 1 -P blender_ao.py -- OUTPUT.exr [ssao flags]

Beside OUTPUT.exr it leaves OUTPUT.passes.exr, the render, and OUTPUT.passes.ao.exr, the mask.
"""
import subprocess
import sys
from pathlib import Path

import bpy

name, *flags = sys.argv[sys.argv.index("--") + 1:]
output = Path(name).absolute()
passes = output.with_suffix(".passes.exr")

layer = bpy.context.view_layer
layer.use_pass_z = True
layer.use_pass_normal = True

settings = bpy.context.scene.render.image_settings
if hasattr(settings, "media_type"):  # Blender 5
    settings.media_type = "MULTI_LAYER_IMAGE"
settings.file_format = "OPEN_EXR_MULTILAYER"
settings.color_depth = "32"
settings.exr_codec = "ZIP"

bpy.context.scene.render.use_single_layer = True
bpy.ops.render.render(layer=layer.name)
bpy.data.images["Render Result"].save_render(str(passes))

# ssao works out the camera and the normals' space from the passes.
subprocess.run(["ssao", str(passes), "--composite", str(output), *flags], check=True)
