format: jb-book
root: book/welcome
parts:
  - caption: Bridges that always burn
    chapters:
      - file: book/01-walker
