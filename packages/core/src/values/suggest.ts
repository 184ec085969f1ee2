const pairsOf = (text: string): Set<string> =>
  new Set(Array.from(`_${text}`, (_, at) => `_${text}_`.slice(at, at + 2)));

/** The few names most like a mistaken one, the likeliest first. Likeness is the share of letter pairs in common. */
export function suggest(mistaken: string, names: readonly string[]): string[] {
  const own = pairsOf(mistaken);
  const scored = names.map((name) => {
    const pairs = pairsOf(name);
    const shared = [...own].filter((pair) => pairs.has(pair)).length;
    const likeness = (2 * shared) / (own.size + pairs.size);
    return { name, score: mistaken.length > 2 && name.includes(mistaken) ? 0.5 + likeness / 2 : likeness };
  });
  const best = Math.max(...scored.map(({ score }) => score));
  return scored
    .filter(({ score }) => score >= 0.4 && score >= best * 0.8)
    .sort((a, b) => b.score - a.score)
    .slice(0, 3)
    .map(({ name }) => name);
}
