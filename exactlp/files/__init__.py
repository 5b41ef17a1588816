"""Models and certificates to and from paths: the public face of `formats`."""
