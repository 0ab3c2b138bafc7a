"""Lay the notice bar over the free end of the row of workspace tabs, so that nothing moves."""

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QStackedWidget, QTabWidget, QWidget

from coughlab.ui.kit.widgets import column

_GAP_PX = 8
_RETRY_MS = 100


class Stage(QWidget):
    """Messages too tall for that row push the pages down, but never in the middle of a drag."""

    def __init__(self, notices: QWidget, pages: QStackedWidget) -> None:
        super().__init__()
        self._notices, self._pages = notices, pages
        self._layout = column(pages)
        self.setLayout(self._layout)
        notices.setParent(self)
        notices.hide()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._arrange()
        return super().event(event)

    def _tabs_size(self) -> QSize:
        page = self._pages.currentWidget()
        if isinstance(page, QTabWidget) and not page.tabBar().isHidden():
            return page.tabBar().sizeHint() + QSize(_GAP_PX, 0)
        return QSize(0, 0)

    def _arrange(self) -> None:
        notices, tabs = self._notices, self._tabs_size()
        width, height = self.width() - tabs.width(), 0
        if not notices.isHidden():
            wanted = max(notices.heightForWidth(width), notices.minimumSizeHint().height())
            height = tabs.height() if wanted <= tabs.height() else wanted + _GAP_PX
            height = min(height, notices.maximumHeight())
            notices.setGeometry(tabs.width(), 0, width, height)
        push = max(height - tabs.height(), 0)
        if push == self._layout.contentsMargins().top():
            return
        if QApplication.mouseButtons() == Qt.MouseButton.NoButton:
            self._layout.setContentsMargins(0, push, 0, 0)
        else:
            QTimer.singleShot(_RETRY_MS, self, self._arrange)
