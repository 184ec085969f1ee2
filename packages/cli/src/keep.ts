// Someone who asks only for a rate expects the size and the code to stay as they are.
import type { Constraints, Format, Settings } from '@rx-v4l2/core';
import { errorKind } from './errors';
import { missedIdeals } from './remarks';

export const unlessOverconstrained = <T>(attempt: Promise<T>): Promise<T | undefined> =>
  attempt.catch((error: unknown) => {
    if (errorKind(error) === 'overconstrained') return undefined;
    throw error;
  });

/**
 * Adds the current size and code to the wishes, where those leave them open. If a requirement cannot be met with
 * them, the code gives way before the size. It also gives way where a new size suits another code better.
 *
 * `attempt` negotiates without changing anything, for finding that out.
 */
export async function keepingTheRest(
  wishes: Constraints,
  current: Format | undefined,
  attempt: (constraints: Constraints) => Promise<Settings>,
): Promise<Constraints> {
  const isSized = Boolean(wishes.width ?? wishes.height ?? wishes.aspectRatio);
  const isNamed = isSized || (wishes.code ?? wishes.frameRate) !== undefined;
  if (!current?.width || !isNamed || (isSized && wishes.code)) return wishes;
  const { code, width, height } = current;
  const outcome = (constraints: Constraints): Promise<Settings | undefined> =>
    unlessOverconstrained(attempt(constraints));
  const withCode = { ...wishes, code: wishes.code ?? { exact: code } };

  if (isSized) {
    const kept = await outcome(withCode);
    if (!kept || !missedIdeals(wishes, kept)) return kept ? withCode : wishes;
    const free = await outcome(wishes);
    const differs =
      JSON.stringify([kept.width, kept.height, kept.interval]) !==
      JSON.stringify([free?.width, free?.height, free?.interval]);
    return differs ? wishes : withCode;
  }
  const same = { ...withCode, width: { exact: width }, height: { exact: height } };
  const kept = await outcome(same);
  const hasCode = kept && !missedIdeals({ code: wishes.code }, kept);
  return hasCode ? same : { ...wishes, width, height };
}
