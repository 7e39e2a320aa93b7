"""From text to a typed tree with spans. The only package that imports Lark."""
