import { decode, probe } from '../../test-support/video';
import { cwd, expectRunsOnFake } from './support/examples';

it('saves the figure that passes, with the calm before and after it', () => {
  expectRunsOnFake('motion-detector', 'Saved motion.mp4');
  const hasFigure = ({ data }) => data.some((value, at) => at % 4 === 0 && value > 200);
  const story = decode(`${cwd}/motion.mp4`).map((picture) => (hasFigure(picture) ? 'F' : '-'));
  expect(story.join('')).toMatch(/^-{5,}F{5,}-{5,}$/);
  // The first three seconds had nothing to see.
  expect(probe(`${cwd}/motion.mp4`).times[story.indexOf('F')]).toBeLessThan(2000);
});
