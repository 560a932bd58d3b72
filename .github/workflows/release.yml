# Builds plc for each system, tries it there, and attaches the archives to a draft release of a tag.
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
          # An old Ubuntu, so that the binary does not need a new C library.
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc, rustflags: -Ctarget-feature=+crt-static }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      RUSTFLAGS: ${{ matrix.rustflags }}
      RUSTUP_TOOLCHAIN: "1.95"
      NAME: plc-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo install --locked --path . --root "$NAME" --no-track
      - name: Try it outside the checkout
        run: |
          plc=$PWD/$NAME/bin/plc
          cd "$RUNNER_TEMP"
          "$plc" test --builtin
      - name: Pack it with its manual
        run: |
          cp -R LICENSE README.md docs examples web/page/vendor-licences.txt "$NAME"
          mkdir -p "$NAME/share/man/man1" "$NAME/share/completions" archives
          "$NAME/bin/plc" man > "$NAME/share/man/man1/plc.1"
          for shell in bash zsh fish powershell; do
            "$NAME/bin/plc" completions "$shell" > "$NAME/share/completions/plc.$shell"
          done
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "archives/$NAME.zip" "$NAME"
          else
            tar czf "archives/$NAME.tar.gz" "$NAME"
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.NAME }}
          path: archives

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum plc-* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --title "plc $GITHUB_REF_NAME" ./*
        env:
          GH_TOKEN: ${{ github.token }}
