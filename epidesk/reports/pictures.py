"""One view as a picture: PNG at print resolution, or vector SVG. Always dark on white."""

import re
from dataclasses import dataclass, replace

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator

from epidesk.charts import LIGHT, Style, paint_figure
from epidesk.charts.drawing import paint_drawing
from epidesk.charts.tables import paint_table
from epidesk.charts.theme import WRAP, text_height
from epidesk.core.figure import Drawing, Table
from epidesk.views.scene import Scene

UNITS_PER_INCH = 96
DOTS_PER_INCH = 300
SIZE = QSize(960, 576)
"""10 by 6 inches."""
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class PrintStyle(Style):
    def font(self, scale: float = 1.0, *, bold: bool = False) -> QFont:
        """Letters fitted to a screen's pixels would be spaced unevenly at any other resolution."""
        font = super().font(scale, bold=bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font


def paint_content(painter: QPainter, rect: QRectF, scene: Scene, style: Style) -> None:
    if isinstance(scene.content, Table):
        paint_table(painter, rect, scene.content, LIGHT, style)
    elif isinstance(scene.content, Drawing):
        paint_drawing(painter, rect, scene.content, LIGHT, style)
    else:
        paint_figure(painter, rect, scene.content, LIGHT, style, scene.step.x_range, scene.step.y_range)


def _paint(painter: QPainter, scene: Scene, size: QSize) -> None:
    style, rect = PrintStyle(text=15, line=2), QRectF(0, 0, size.width(), size.height())
    if scene.credit:  # it travels alone, so its warnings go on it
        note = " ".join(filter(None, (scene.content.note, *scene.warnings)))
        scene = replace(scene, content=replace(scene.content, note=note))
        painter.fillRect(rect, QColor(LIGHT.surface))
        font, foot = style.font(0.8), rect.adjusted(style.text * 1.2, 0, -style.text * 1.2, 0)
        foot.setTop(foot.bottom() - text_height(QFontMetricsF(font), scene.credit, foot.width()) - style.text * 0.4)
        painter.setFont(font)
        painter.setPen(QColor(LIGHT.muted))
        painter.drawText(foot, WRAP, scene.credit)
        rect.setBottom(foot.top())
    paint_content(painter, rect, scene, style)


def contents(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def image_of(scene: Scene, size: QSize = SIZE) -> QImage:
    scale = DOTS_PER_INCH / UNITS_PER_INCH
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill(LIGHT.surface)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _paint(painter, scene, size)
    image.setDotsPerMeterX(round(DOTS_PER_INCH / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def png_of(scene: Scene, size: QSize = SIZE) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image_of(scene, size))
    return contents(buffer)


def svg_of(scene: Scene) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # SVG Tiny cannot clip a zoom
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(SIZE)
    generator.setViewBox(QRectF(0, 0, SIZE.width(), SIZE.height()))
    generator.setTitle(scene.content.title)
    generator.setDescription("EpiDesk")
    with QPainter(generator) as painter:
        _paint(painter, scene, SIZE)
    # A reader without this system's font would otherwise fall back on one with serifs.
    text = re.sub(r'(<(?:g|text) [^>]*font-family="[^"]*)"', r'\1, Arial, sans-serif"', contents(buffer).decode())
    return NOT_IN_XML.sub(" ", text).encode()
