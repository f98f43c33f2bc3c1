// Runs once for each view of a Canvas. `this` is inside the gauge, an empty box as large as the plot.
const gauge = this.closest('.widget-html');

// Tell Python the plot's size in ems, through a hidden text box, so that it can place the names.
const reportSize = canvas => {
  const box = canvas.querySelector('.ffw-size input'), em = parseFloat(getComputedStyle(gauge).fontSize);
  if (!box || !gauge.offsetWidth || !gauge.offsetHeight) return;
  box.value = [gauge.offsetWidth, gauge.offsetHeight].map(pixels => (pixels / em).toFixed(1)).join(' ');
  box.dispatchEvent(new Event('input', {bubbles: true}));
};

// bqplot follows a change of size late, and not at all while it is out of sight. So its drawing, at whatever
// size it was made, is stretched over the plotting area. The curves can then never disagree with the axes.
const stretch = canvas => {
  const area = canvas.querySelector('.bqplot .plotarea_events');
  const size = ['width', 'height'].map(name => Number(area?.getAttribute(name)));
  if (!(size[0] > 0 && size[1] > 0)) return;
  area.ownerSVGElement.setAttribute('preserveAspectRatio', 'none');
  area.ownerSVGElement.setAttribute('viewBox', `0 0 ${size.join(' ')}`);
};

let watching = false;
new ResizeObserver(() => {
  const canvas = gauge.closest('.ffw-canvas');
  if (!canvas) return;
  if (!watching) {
    watching = true;
    new MutationObserver(() => stretch(canvas)).observe(canvas, {subtree: true, attributeFilter: ['width', 'height']});
  }
  stretch(canvas);
  reportSize(canvas);
}).observe(gauge);
