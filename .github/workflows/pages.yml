name: Publish the book

on:
  push:
    branches: [main]

permissions:
  contents: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test
      - run: make book
      # A branch, and not an artifact, because Colab opens its notebooks from one.
      - name: Push the site to gh-pages
        run: |
          touch _build/html/.nojekyll
          git checkout --orphan gh-pages
          git rm -r --quiet --cached .
          git --work-tree=_build/html add --all --force
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Publish $GITHUB_SHA"
          git push --force origin gh-pages
