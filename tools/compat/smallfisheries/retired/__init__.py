"""What only the notebooks of earlier releases call. They reach it through `aliases.py`; nothing else may."""
