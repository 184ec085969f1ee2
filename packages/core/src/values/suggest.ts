import { distance } from 'fastest-levenshtein';

const sortedWords = (name: string): string => name.split('_').sort().join('_');

/** From 0 to 1. Words in another order count as the same, and a part of a name as at least half of it. */
function likeness(mistaken: string, name: string): number {
  const edits = Math.min(distance(mistaken, name), distance(sortedWords(mistaken), sortedWords(name)));
  const share = 1 - edits / Math.max(mistaken.length, name.length);
  const isPart = mistaken.length > 2 && name.includes(mistaken);
  return isPart ? 0.5 + share / 2 : share;
}

/** The few names most like a mistaken one, the likeliest first. */
export function suggest(mistaken: string, names: readonly string[]): string[] {
  const scored = names.map((name) => ({ name, score: likeness(mistaken, name) }));
  const best = Math.max(...scored.map(({ score }) => score));
  return scored
    .filter(({ score }) => score >= 0.5 && score >= best * 0.8)
    .sort((a, b) => b.score - a.score)
    .slice(0, 3)
    .map(({ name }) => name);
}
