// Whatever comes from a device is put into the page as text, never as HTML.
const byId = (id) => document.getElementById(id);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const ofCamera = (path) => `${path}?${new URLSearchParams({ device: byId('camera').value })}`;

async function call(url, body) {
  const response = await fetch(url, body && { method: 'POST', body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// One step at a time, so that a slow answer cannot overwrite a newer one.
let steps = Promise.resolve();
const then = (step) => (steps = steps.then(step).catch(({ message }) => (byId('problem').textContent = message)));

function inputFor({ type, menu, min, max, step, value }) {
  if (menu) {
    const options = menu.map((item) => new Option(item.name ?? item.value, item.index, false, item.index === value));
    return make('select', {}, ...options);
  }
  if (type === 'boolean') return make('input', { type: 'checkbox', checked: Boolean(value) });
  if (type === 'button') return make('input', { type: 'button', value: 'Run' });
  return make('input', type === 'integer' ? { type: 'range', min, max, step, value } : { value: value ?? '' });
}

function controlRow(control) {
  const { key, name, type, flags, value } = control;
  const input = Object.assign(inputFor(control), { name: key });
  const shown = make('output', {}, input.type === 'range' ? (value ?? '?') : '');
  input.disabled = flags.some((flag) => ['read-only', 'inactive', 'grabbed'].includes(flag));
  input.addEventListener('input', () => input.type === 'range' && (shown.value = input.value));
  input.addEventListener(type === 'button' ? 'click' : 'change', () => {
    const wanted = type === 'boolean' ? input.checked : type === 'button' ? 1 : input.value;
    byId('problem').textContent = '';
    then(() => call(ofCamera('controls'), { [key]: control.menu ? Number(wanted) : wanted }));
    // One control can lock or free others, and the driver may have rounded the value.
    then(showControls);
  });
  return make('label', {}, make('span', {}, name), input, shown);
}

async function showControls() {
  const controls = (await call(ofCamera('controls'))).filter(({ type }) => type !== 'compound');
  const focused = document.activeElement?.name;
  byId('controls').replaceChildren(...(controls.length > 0 ? controls.map(controlRow) : ['This camera has none.']));
  if (focused) document.getElementsByName(focused)[0]?.focus();
}

let sizesAreOf;

async function show({ request, state, text, size }) {
  byId('status').value = state === 'failed' ? '' : text;
  byId('problem').textContent = state === 'failed' ? text : '';
  if (state === 'waiting') return;
  const cameras = await call('cameras');
  byId('camera').replaceChildren(...cameras.map(({ id, name }) => new Option(name, id, false, id === request.device)));
  if (cameras.length === 0) return;
  if (sizesAreOf !== byId('camera').value) {
    const sizes = await call(ofCamera('sizes'));
    byId('size').replaceChildren(...sizes.map(({ width, height }) => new Option(`${width}x${height}`)));
    sizesAreOf = byId('camera').value;
  }
  byId('size').value = size;
  byId('graph-link').href = byId('graph').src = `${ofCamera('graph.svg')}&at=${Date.now()}`;
  await showControls();
}

function choose() {
  const [width, height] = (byId('size').value || '1280x720').split('x').map(Number);
  const device = byId('camera').value;
  then(() => call('choice', { device, width, height }));
}

byId('camera').addEventListener('change', choose);
byId('size').addEventListener('change', choose);
byId('graph').addEventListener('load', () => (byId('pipeline').hidden = false));
byId('graph').addEventListener('error', () => (byId('pipeline').hidden = true));

const statuses = new EventSource('status');
statuses.addEventListener('message', ({ data }) => then(() => show(JSON.parse(data))));
statuses.addEventListener('error', () => {
  byId('problem').textContent = 'The viewer has stopped. This page reloads when it is back.';
  statuses.addEventListener('open', () => location.reload());
});
