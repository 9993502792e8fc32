"""Files to rows.

`sheets` opens any file, and `cells` reads what people type in it. On these stand the two importers: `tables` for
`import`, with the rules of `shop` and `orders`, and `bom` for `import-bom`. Both report through an `Account`.
"""
