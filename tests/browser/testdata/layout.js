// Measures the page for presenting_test.go. Each function on self returns a list of faults.
{
  const slack = 1.5; // px

  const isInside = (inner, outer) =>
    inner.left >= outer.left - slack && inner.right <= outer.right + slack &&
    inner.top >= outer.top - slack && inner.bottom <= outer.bottom + slack;

  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;

  const isShown = (element) => element.checkVisibility() && element.getClientRects().length > 0 && !element.closest(".unseen, #skip");

  const textNodes = (selector) => [...document.querySelectorAll(selector)].flatMap((root) => {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    const nodes = [];
    while (walker.nextNode()) nodes.push(walker.currentNode);
    return nodes.filter((node) => node.data.trim() && isShown(node.parentElement) && !node.parentElement.closest("textarea"));
  });

  const linesOf = (node, start = 0, end = node.length) => {
    const range = new Range();
    range.setStart(node, start);
    range.setEnd(node, end);
    return [...range.getClientRects()].filter((line) => line.width > 0);
  };

  // Any block counts as a box, and in a picture the svg does.
  const boxesOf = (node) => {
    const boxes = [];
    for (let e = node.parentElement; e !== document.body; e = e.parentElement) {
      const isBox = e instanceof SVGElement ? e instanceof SVGSVGElement : !["inline", "contents"].includes(getComputedStyle(e).display);
      if (isBox) boxes.push(e);
    }
    return boxes;
  };

  self.outOfView = (selectors) => selectors.flatMap((selector) => {
    const top = document.getElementById("toolbar").getBoundingClientRect().bottom;
    const screen = { left: 0, right: innerWidth, top, bottom: innerHeight };
    const elements = [...document.querySelectorAll(selector)];
    if (elements.length === 0 || !elements.every(isShown)) return [`${selector} is not shown`];
    const outside = elements.map((e) => e.getBoundingClientRect()).find((box) => !isInside(box, screen));
    return outside ? [`${selector} is out of view: it spans ${Math.round(outside.top)} to ${Math.round(outside.bottom)} px`] : [];
  });

  self.tooWide = () => {
    const excess = document.documentElement.scrollWidth - innerWidth;
    return excess > 0 ? [`the page is ${excess} px wider than the screen`] : [];
  };

  self.misplacedText = (selector) => {
    const lines = textNodes(selector).flatMap((node) => linesOf(node).map((line) => ({ node, line })));
    return lines.flatMap(({ node, line }, i) => [
      ...boxesOf(node).filter((box) => !isInside(line, box.getBoundingClientRect())).slice(0, 1)
        .map((box) => `"${node.data}" is outside its box, a ${box.localName}`),
      ...lines.slice(0, i).filter((other) => overlap(line, other.line))
        .map((other) => `"${node.data}" overlaps "${other.node.data}"`),
    ]);
  };

  self.brokenPrefixes = (selector) => textNodes(selector).flatMap((node) =>
    [...node.data.matchAll(/[\da-f]+[.:][\da-f.:]+\/\d+/g)]
      .filter((match) => new Set(linesOf(node, match.index, match.index + match[0].length).map((line) => line.top)).size > 1)
      .map((match) => `${match[0]} is broken across lines`));
}
