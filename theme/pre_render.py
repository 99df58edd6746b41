from smallfisheries.render.pre_render import pre_render

pre_render()
