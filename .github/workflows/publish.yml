name: publish
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  ci:
    uses: ./.github/workflows/ci.yml
  # Nothing is published until everything is built. Each place has a job that can be run again alone.
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: npx -y deno@2.9.6 task pack
      - run: npx -y deno@2.9.6 task assets
      - name: The tag is the version of all three
        run: |
          version=${GITHUB_REF_NAME#v}
          test "$version" = "$(node -p 'require("./deno.json").version')"
          test -f "dist/tz-doctor-$version.tgz"
          dist/tz-doctor-linux-x64 --version | grep -F "tz-doctor $version ("
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist/
  jsr:
    needs: [ci, build]
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write # JSR and npm trust the workflow itself, so no secret is stored.
    steps:
      - uses: actions/checkout@v4
      - run: npx -y deno@2.9.6 publish
  npm:
    needs: [ci, build]
    runs-on: ubuntu-latest
    permissions:
      id-token: write
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: 24 # Trusted publishing takes npm 11.5.1 or later.
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - run: npm publish ./*.tgz --access public
  executables:
    needs: [ci, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - run: sha256sum --check SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes tz-doctor-linux-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
