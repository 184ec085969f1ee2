const pictureTests = require('./picture-tests.cjs');

pictureTests(globalThis, {
  core: require('@rx-v4l2/core'),
  picture: require('@rx-v4l2/picture'),
  testing: require('@rx-v4l2/testing'),
  rxjs: require('rxjs'),
});
