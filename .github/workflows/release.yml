# Builds a wheel and a binary for each platform, tests the wheel, and keeps both as artifacts. It publishes nothing.
# This workflow has not yet run on GitHub, and emcouple has so far been built only on Linux.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, target: x86_64-unknown-linux-gnu}
          - {os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu}
          - {os: windows-latest, target: x86_64-pc-windows-msvc}
          - {os: macos-latest, target: aarch64-apple-darwin}
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: "1.95.0"
          manylinux: "2_28"
          args: --release --out dist
      - name: Test the wheel
        run: |
          pip install dist/*.whl numpy pandas
          python tests/installed.py
      # An artifact loses the permission to execute, which an archive keeps.
      - name: Pack the binary
        run: |
          command=$(python -c "from emcouple._running import command; print(command())")
          mkdir packed && cp "$command" packed
          tar -czf emcouple-${{ matrix.target }}.tar.gz -C packed .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: |
            dist/*.whl
            emcouple-*.tar.gz
