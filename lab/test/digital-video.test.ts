import './support/runner';
import { digitalVideo } from '../../test-support/digital-video';
import { reset } from './support/guest';

beforeAll(() => reset('vivid'));
afterAll(() => reset('vivid'));

describe("vivid's HDMI input", digitalVideo);
