/** False in the part modules, which leave out the cipher, the base station's slot cache and what only adds speed. */
export function isWholeNode(): bool {
  return isDefined(WHOLE_NODE);
}
