import type { Graph } from '../../media/graph';
import { oneOf, record } from '../../values/arguments';
import { TV_STANDARDS } from '../../values/tv-standard';
import type { Plan } from '../plan/plan';

/** A plan is plain data, and may have been stored, edited, or made for another device. */
export function checkPlan(graph: Graph | undefined, plan: Plan): void {
  if (!Array.isArray(record('A plan', plan).steps) || !Array.isArray(plan.path)) {
    throw new TypeError('Expected a plan from planPipeline');
  }
  record("A plan's result", plan.result);
  for (const step of plan.steps) {
    oneOf("A step's type", step.type, [
      'link',
      'routes',
      'input',
      'dv-timings',
      'tv-standard',
      'pad-format',
      'selection',
      'node-format',
      'rate',
    ]);
    if (step.type === 'tv-standard') oneOf("A step's standard", step.standard, TV_STANDARDS);
    if (step.type === 'link') graph?.link(step);
    else if ('pad' in step) graph?.pad(step);
    else graph?.entity(step.entity);
  }
}
