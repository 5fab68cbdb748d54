// The wheel, dragging, pinching and tapping on the stage.

/** How far a pointer may stray in a tap, and how far a tap reaches, in pixels. */
const SLACK = { mouse: 4, touch: 10 };

/** @typedef {Point & { reach: number, isStraight: boolean }} Aim */

/**
 * @param {MouseEvent & { pointerType?: string }} event
 * @returns {Aim}
 */
function aimOf(event) {
  const reach = event.pointerType === "touch" ? SLACK.touch : SLACK.mouse;
  return { x: event.clientX, y: event.clientY, reach, isStraight: event.shiftKey };
}

/**
 * @param {Camera} camera
 * @param {Tool} listener
 */
function followGestures(camera, listener) {
  const stage = ui("stage");
  /** @type {Map<number, Aim>} */
  const pressed = new Map();
  let isDragged = false;
  /** @type {Drag | undefined} */
  let drag;
  let hovering = 0;

  /** @param {Aim} [aim] */
  function hover(aim) {
    cancelAnimationFrame(hovering);
    hovering = requestAnimationFrame(() => listener.hover(aim));
  }

  /** @param {PointerEvent} event */
  function move(event) {
    const [before, now] = [pressed.get(event.pointerId), aimOf(event)];
    if (!before) return hover(now);
    if (!isDragged && distance(before, now) <= now.reach) return;
    isDragged = true;
    if (drag) return drag.move(now);
    stage.classList.add("is-dragged");
    pressed.set(event.pointerId, now);
    const other = [...pressed.values()].find((aim) => aim !== now);
    const [from, to] = other ? [midpoint(before, other), midpoint(now, other)] : [before, now];
    camera.pan({ x: to.x - from.x, y: to.y - from.y });
    if (other) camera.zoomBy(distance(now, other) / Math.max(distance(before, other), 1), to, false);
  }

  /** @param {PointerEvent} event */
  function release(event) {
    if (!pressed.delete(event.pointerId) || pressed.size > 0) return;
    stage.classList.remove("is-dragged");
    drag?.drop(isDragged && event.type === "pointerup" ? aimOf(event) : undefined);
    drag = undefined;
    if (!isDragged && event.type === "pointerup" && event.button === 0) listener.tap(aimOf(event));
  }

  /** @param {WheelEvent} event */
  function wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * [1, 32, 400][event.deltaMode];
    // A pinch on a touchpad comes as small turns with Ctrl.
    camera.zoomBy(Math.exp(clamp(-pixels * (event.ctrlKey ? 0.01 : 0.002), -0.5, 0.5)), aimOf(event));
  }

  stage.addEventListener("pointerdown", (event) => {
    if (event.button > 1) return;
    stage.classList.remove("is-keyed");
    stage.focus({ focusVisible: false });
    stage.setPointerCapture(event.pointerId);
    isDragged = pressed.size > 0;
    // A second finger makes it a pinch.
    drag?.drop();
    drag = isDragged || event.button > 0 ? undefined : listener.grab?.(aimOf(event));
    pressed.set(event.pointerId, aimOf(event));
  });
  stage.addEventListener("pointermove", move);
  stage.addEventListener("pointerup", release);
  stage.addEventListener("pointercancel", release);
  stage.addEventListener("pointerleave", () => hover());
  // The click that follows a tap would fall on the panel that the tap has opened.
  stage.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
  stage.addEventListener("wheel", wheel, { passive: false });
}
