// The editor's words, in English and in Russian. The build's own messages are in English.

/** @type {Record<string, [english: string, russian: string] | undefined>} */
const WORDS = {
  edit: ["Edit the sheet", "Править лист"],
  select: ["Select and move", "Выбрать и переместить"],
  view: ["Move a view", "Переместить вид"],
  dimension: ["Add a dimension", "Добавить размер"],
  note: ["Add a note", "Добавить выноску"],
  section: ["Add a section", "Добавить разрез"],
  crop: ["Crop a view", "Обрезать вид"],
  enlarge: ["Add an enlarged part", "Добавить фрагмент"],
  reword: ["Reword", "Изменить текст"],
  hide: ["Hide or delete", "Скрыть или удалить"],
  reset: ["Reset", "Сбросить правки"],
  undo: ["Undo", "Отменить"],
  redo: ["Redo", "Повторить"],

  hintSelect: ["Drag a label, or step through them with N and P", "Перетащите надпись или выберите её клавишами N и P"],
  hintView: ["Drag a view, or step through them with N and P", "Перетащите вид или выберите его клавишами N и P"],
  hintSelected: [
    "{name}: arrows move it, Enter rewords, Delete hides, R resets",
    "{name}: стрелки — сдвиг, Enter — текст, Delete — скрыть, R — сброс",
  ],
  hintFirstFace: ["Pick a face or an axis", "Укажите грань или ось"],
  hintSecondFace: ["Pick a parallel face or axis", "Укажите параллельную грань или ось"],
  hintLine: ["Place the dimension line", "Укажите положение размерной линии"],
  hintNote: ["Pick the element for the note", "Укажите элемент для выноски"],
  hintSection: ["Pick the start of the line on a plan", "Укажите начало линии разреза на плане"],
  hintSectionEnd: ["Pick its end. The arrows show the way it looks", "Укажите конец. Стрелки — направление взгляда"],
  hintCrop: ["Draw a rectangle around what the view is to keep", "Обведите то, что должно остаться на виде"],
  hintEnlarge: ["Draw a rectangle around the part to enlarge", "Обведите фрагмент"],
  hintCorner: ["Pick the opposite corner", "Укажите противоположный угол"],
  axisNamed: ["Axis {name}", "Ось {name}"],
  face: ["Face", "Грань"],
  gapOf: ["Opening of {name}", "Проём: {name}"],

  text: ["Text", "Текст"],
  helpReword: ["Leave it empty for its own words", "Оставьте пустым, чтобы вернуть исходный текст"],
  helpFigure: [
    "{Text} is the measured value. A figure without it is underlined",
    "{Text} — измеренное значение. Без него число подчёркивается",
  ],
  helpNote: ["{Name} or {Material} quotes the model", "{Name} или {Material} берёт значение из модели"],
  save: ["Save", "Сохранить"],
  cancel: ["Cancel", "Отмена"],
  close: ["Close", "Закрыть"],

  offer: ["Start a project?", "Создать проект?"],
  offerWhy: [
    "Edits are kept in a project's files. This writes {file} for the set that you see. From then on, build and watch its folder.",
    "Правки хранятся в файлах проекта. Для этого комплекта будет записан {file}. Дальше указывайте в build и watch его папку.",
  ],
  start: ["Start a project", "Создать проект"],
  onlySheets: ["Open a sheet to edit it", "Чтобы править, откройте лист"],
  conflict: [
    "Not saved: the project's files have been changed meanwhile, and are left as they are",
    "Не сохранено: файлы проекта тем временем изменились и оставлены как есть",
  ],
  refused: ["Not saved: {reason}", "Не сохранено: {reason}"],
  unsent: ["Not saved: `watch` does not answer ({error})", "Не сохранено: `watch` не отвечает ({error})"],

  panel: ["Warnings, guesses and changes", "Предупреждения, допущения и правки"],
  warnings: ["Warnings", "Предупреждения"],
  guesses: ["Guesses and notes", "Допущения и замечания"],
  changes: ["Your changes", "Ваши правки"],
  none: ["None", "Нет"],
  unlisted: ["{count} more are in the terminal", "Ещё {count} — в терминале"],
  remove: ["Remove", "Удалить"],
  "entry-view": ["View", "Вид"],
  "entry-hide": ["Hidden", "Скрыто"],
  "entry-move": ["Moved", "Сдвинуто"],
  "entry-text": ["Reworded", "Изменён текст"],
  "entry-dimension": ["Dimension", "Размер"],
  "entry-note": ["Note", "Выноска"],
  "entry-layers": ["Layers", "Слои"],
  "entry-detail": ["Detail", "Узел"],
  "entry-through": ["Section", "Разрез"],
  "entry-along": ["Section", "Разрез"],
  "entry-from": ["Copy or part", "Копия или фрагмент"],
  "entry-around": ["Crop", "Обрезка"],
  "entry-omit": ["View left out", "Вид исключён"],
  "entry-title": ["Title", "Заголовок"],
};

/**
 * A caption in the page's language, with values in the place of its `{names}`.
 * @param {string} key
 * @param {Record<string, string | number>} values
 */
function say(key, values = {}) {
  const words = WORDS[key]?.[document.documentElement.lang.startsWith("ru") ? 1 : 0] ?? key;
  return words.replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
}
