"""The colours of every figure. A hue has one meaning, and colour-blind readers can tell the hues apart.

Shades of a hue part the things that a key names, such as the patches or the stages. Whatever has no
hue of its own is black or grey.
"""

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW = "#56B4E9", "#CC79A7", "#F0E442"
INK, GREY, PALE = "#222222", "#777777", "#DDDDDD"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)  # for a user's own series, which no hue stands for
DASHES = ("-", "--", "-.", ":", "-", "--")  # so that lines differ in greyscale too

STOCK, CATCH, MOVEMENT, OPINION, CLOSURE, LOSS = BLUE, ORANGE, GREEN, PURPLE, "#5C4310", "#C93A32"
STOCKS, OPINIONS = (SKY, "#0B2F55"), ("#E3A9C9", "#7A2456")  # in patch 1, then in patch 2
CLOSURES = (CLOSURE, "#B09A6B")
COLLAPSE = "#F5BFB3"  # a loss, pale enough to fill a map
STOCK_SHADES = (STOCKS[1], STOCK, SKY, "#1D4F8C", "#3F92CC", "#8FCBEF")
