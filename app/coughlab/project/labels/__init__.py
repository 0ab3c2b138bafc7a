"""Label files and a project: finding, matching, importing and exporting them."""
