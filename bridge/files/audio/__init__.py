"""Decoders: any audio or video file, as blocks of samples."""
