name: book

on: [push, pull_request]

permissions:
  contents: read

jobs:
  book:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      # With Quarto on the PATH, `make book` uses it, and the page tests check its output.
      - uses: quarto-dev/quarto-actions/setup@v2
        with:
          version: 1.10.18
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: book
          path: _book
