# Builds a wheel and an archive of the binary for each system. A tag puts them in a draft release.
# This workflow has never been run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-24.04 }
          - { name: linux-arm64, runner: ubuntu-24.04-arm }
          - { name: macos-x86_64, runner: macos-15-intel }
          - { name: macos-arm64, runner: macos-15 }
          - { name: windows-x86_64, runner: windows-2025 }
    env:
      NAME: vestigia-${{ matrix.name }}
      # So that the binary needs no Visual C++ runtime beside it.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"

      - name: Test the index on this system
        run: >-
          cargo test --locked --target-dir "$RUNNER_TEMP/tests"
          --test index --test corrections --test upgrade --test paths

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out wheels
          manylinux: "2_28"

      - name: Install the wheel and run the demo
        run: |
          python -m pip install --no-index wheels/*.whl
          vestigia demo

      - name: Pack the wheel's binary by itself
        run: |
          mkdir "$NAME" dist
          python -m zipfile --extract wheels/*.whl unpacked
          cp unpacked/*.data/scripts/* README.md LICENSE-APACHE LICENSE-MIT "$NAME"
          cp models/README.md "$NAME/MODELS.md"
          chmod +x "$NAME"/vestigia*
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile --create "dist/$NAME.zip" "$NAME"
          else
            tar -czf "dist/$NAME.tar.gz" "$NAME"
          fi
          cp wheels/*.whl dist

      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.name }}
          path: dist
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          cd dist
          sha256sum vestigia-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*
