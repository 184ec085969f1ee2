import { quote, showList } from '../../values/text';
import type { PlanStep } from './plan';

/** The entities whose steps are guesses. */
export const assumedIn = (steps: readonly PlanStep[]): string[] => [
  ...new Set(steps.flatMap((step) => (step.assumed && 'entity' in step ? step.entity : []))),
];

export const showBlind = (entities: Iterable<string>): string =>
  `The driver's trials show nothing of ${showList([...entities].map(quote))}`;

export const markAssumed = (steps: readonly PlanStep[], isAssumed: boolean | undefined): PlanStep[] =>
  steps.map((step) => (isAssumed && step.type !== 'rate' ? { ...step, assumed: true } : step));
