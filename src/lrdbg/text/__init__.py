"""Files as text: decoding, places, messages and safe writing."""
