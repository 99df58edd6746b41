from smallfisheries.render.quarto import post_render

post_render()
