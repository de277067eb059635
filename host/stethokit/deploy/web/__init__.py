"""The web target: one HTML file that runs models as WebAssembly. Its source is in host/web/."""
