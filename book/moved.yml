# For each page, the anchors that it once had, and where their content is now.
{}
