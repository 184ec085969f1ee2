import { OverconstrainedError, type ConstraintName } from '../errors/overconstrained-error';
import { toFrameRate } from '../values/fraction';
import { clamp } from '../values/numbers';
import { describeFormat, printable, showList } from '../values/text';
import type { Offer } from '../values/types';
import { constraintNames, highest, isRequired, lowest, type Wishes } from './constraints';
import { distance, relativeGap, unmet } from './fitness';

export const MAX_NEAREST = 5;

export function measure(offer: Offer, constraint: Exclude<ConstraintName, 'code'>): number {
  if (constraint === 'frameRate') return offer.interval ? toFrameRate(offer.interval) : 0;
  return constraint === 'aspectRatio' ? offer.width / (offer.height || 1) : offer[constraint];
}

function showWish(wishes: Wishes, constraint: ConstraintName): string {
  if (constraint === 'code') return `code ${wishes.code?.exact?.join(' or ')}`;
  const [min, max] = [lowest(wishes[constraint]), highest(wishes[constraint])].map((value) => Number(value.toFixed(4)));
  if (min === max) return `${constraint} exactly ${min}`;
  return `${constraint} ${max === Infinity ? `at least ${min}` : min ? `from ${min} to ${max}` : `at most ${max}`}`;
}

/**
 * Collects rejected offers, to explain a failure. Constraints are checked in a fixed order, and only the offers that
 * got furthest through it are kept: they show which constraint was the real obstacle.
 */
export class Rejections {
  /** The index in `constraintNames` of the constraint that the kept offers broke, or -1 if there are none yet. */
  private constraintIndex = -1;
  private wishes: Wishes = {};
  private readonly nearest = new Map<number | string, { gap: number; offer: Offer }>();
  private readonly notes = new Set<string>();
  private readonly unproven = new Set<string>();
  private readonly admissions = new Set<string>();
  private readonly hints = new Set<string>();

  /** Whether `offer` breaks a required constraint. If so, it is remembered. */
  rejects(offer: Offer, wishes: Wishes): boolean {
    const constraint = unmet(offer, wishes);
    if (constraint) this.add(constraint, offer, wishes);
    return constraint !== undefined;
  }

  add(constraint: ConstraintName, { code, width, height, interval }: Offer, wishes: Wishes): void {
    const constraintIndex = constraintNames.indexOf(constraint);
    if (constraintIndex < this.constraintIndex) return;
    if (constraintIndex > this.constraintIndex) this.nearest.clear();
    [this.constraintIndex, this.wishes] = [constraintIndex, wishes];
    const offer = { code, width, height, ...(interval && { interval }) };
    if (constraint === 'code') return this.keep(code, 0, offer);
    const value = measure(offer, constraint);
    this.keep(value, relativeGap(value, clamp(value, lowest(wishes[constraint]), highest(wishes[constraint]))), offer);
  }

  /** Marks an offer's listed rate as unproven. The error's `nearest` then gives that offer without a rate. */
  doubtRate(offer: Offer): void {
    this.unproven.add(describeFormat(offer));
  }

  /** Adds a sentence about something other than a constraint that ruled an offer out. */
  note(sentence: string): void {
    if (this.notes.size < 3) this.notes.add(sentence);
  }

  /** Like `note`, but never crowded out. It is for what keeps the SDK from knowing, and not for what it found. */
  admit(sentence: string): void {
    this.admissions.add(sentence);
  }

  /** Like `note`, but the sentence is shown only if no constraint is to blame for the failure. */
  hint(sentence: string): void {
    if (this.hints.size < 3) this.hints.add(sentence);
  }

  get blamesConstraint(): boolean {
    return this.constraintIndex >= 0;
  }

  get isEmpty(): boolean {
    return this.constraintIndex < 0 && this.notes.size + this.admissions.size === 0;
  }

  error(where?: string): OverconstrainedError {
    const constraint = constraintNames[this.constraintIndex] ?? '';
    const all = [...this.nearest.values()].sort((a, b) => a.gap - b.gap).map(({ offer }) => offer);
    const nearest = constraint === 'code' ? all : all.slice(0, MAX_NEAREST);
    const earlier = constraintNames.slice(0, Math.max(this.constraintIndex, 0)).filter((name) => this.isBinding(name));
    const sentences = [
      constraint
        ? `Nothing on offer has ${showWish(this.wishes, constraint)}` +
          (earlier.length ? ` with ${earlier.map((name) => showWish(this.wishes, name)).join(', ')}.` : '.')
        : this.notes.size + this.hints.size
          ? 'Nothing on offer works.'
          : 'There was nothing to choose from.',
      constraint === 'code' &&
        `The codes are: ${showList(
          nearest.map(({ code }) => code),
          40,
        )}.`,
      constraint && constraint !== 'code' && `Nearest: ${nearest.map(describeFormat).join('; ')}.`,
      ...this.notes,
      ...(constraint ? [] : this.hints),
      ...this.admissions,
    ];
    const message = sentences.filter(Boolean).join(' ');
    const promised = nearest.map((offer): Offer => {
      const { code, width, height } = offer;
      return this.unproven.has(describeFormat(offer)) ? { code, width, height } : offer;
    });
    const distinct = [...new Map(promised.map((offer) => [describeFormat(offer), offer])).values()];
    const caveat = nearest.some((offer) => this.unproven.has(describeFormat(offer)))
      ? " A raw sensor's listed rate is certain only once it is applied."
      : '';
    return new OverconstrainedError(`${where ? `${printable(where)}: ` : ''}${message}${caveat}`, constraint, distinct);
  }

  private isBinding(name: ConstraintName): boolean {
    if (name === 'code') return this.wishes.code?.exact !== undefined;
    return isRequired(this.wishes[name]);
  }

  /**
   * Keeps one offer for each value of the broken constraint, such as each width: the one that best suits the ideals.
   */
  private keep(key: number | string, gap: number, offer: Offer): void {
    const rival = this.nearest.get(key)?.offer;
    if (!rival || distance(offer, this.wishes) < distance(rival, this.wishes)) this.nearest.set(key, { gap, offer });
  }
}
