import * as core from '@rx-v4l2/core';
import * as picture from '@rx-v4l2/picture';
import * as testing from '@rx-v4l2/testing';
import * as rxjs from 'rxjs';
import * as vitest from 'vitest';
import pictureTests from './picture-tests.cjs';

pictureTests(vitest, { core, picture, testing, rxjs });
