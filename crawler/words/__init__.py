"""The words of a text, in any language and with no model."""
