"""HTML, prose and the glossary's terms."""
