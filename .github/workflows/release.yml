# Builds plc's wheel and archive for each system, tries both there, and attaches them to a draft release of a tag.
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
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc, rustflags: -Ctarget-feature=+crt-static }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      RUSTFLAGS: ${{ matrix.rustflags }}
      NAME: plc-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.13" }
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: "1.95"
          # On Linux it builds in a container with glibc 2.17, so that the binary runs on old systems.
          manylinux: "2014"
          args: --release --out wheels
      - name: Try the wheel
        run: |
          pip install wheels/*.whl -r python/requirements.txt
          pytest python/tests
          cd "$RUNNER_TEMP"
          python -m plc test --builtin
      - name: Pack the wheel's binary with its manual
        run: |
          mkdir -p "$NAME/bin" "$NAME/share/man/man1" "$NAME/share/completions" files
          python -c 'import plc, shutil, sys; shutil.copy(plc.executable(), sys.argv[1])' "$NAME/bin"
          cp -R LICENSE README.md docs examples web/page/vendor-licences.txt "$NAME"
          "$NAME/bin/plc" man > "$NAME/share/man/man1/plc.1"
          for shell in bash zsh fish powershell; do
            "$NAME/bin/plc" completions "$shell" > "$NAME/share/completions/plc.$shell"
          done
          if [ "$RUNNER_OS" = Windows ]; then format=zip; else format=gztar; fi
          python -c 'import shutil, sys; shutil.make_archive(*sys.argv[1:])' "files/$NAME" "$format" . "$NAME"
      - name: Try the archive
        run: |
          python -c 'import shutil, sys; shutil.unpack_archive(*sys.argv[1:])' files/* "$RUNNER_TEMP"
          cd "$RUNNER_TEMP/$NAME"
          bin/plc examples/primes.pas --run
      - run: cp wheels/*.whl files
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ env.NAME }}
          path: files

  extension:
    runs-on: ubuntu-latest
    defaults:
      run:
        working-directory: editors/vscode
    steps:
      - uses: actions/checkout@v6
      - run: npm ci && npm test && npm run package
      - uses: actions/upload-artifact@v7
        with:
          name: extension
          path: editors/vscode/plc.vsix

  publish:
    if: github.ref_type == 'tag'
    needs: [build, extension]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: sha256sum plc* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --title "plc $GITHUB_REF_NAME" ./*
        env:
          GH_TOKEN: ${{ github.token }}
