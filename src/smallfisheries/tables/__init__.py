"""Results as Markdown tables, which both engines typeset and nbval can compare."""
