"""Scripts that project.yml calls."""
