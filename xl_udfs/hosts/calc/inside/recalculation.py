"""Make Recalculate Hard a full refresh. It raises no event, yet a file that is read again may have grown."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import unohelper
from com.sun.star.frame import XDispatch, XDispatchProviderInterceptor, XInterceptorInfo

_COMMAND = ".uno:CalculateHard"


class HardRecalculation(unohelper.Base, XDispatchProviderInterceptor, XInterceptorInfo, XDispatch):  # type: ignore[misc]
    """A link in a window's chain of command handlers. It passes on every other command."""

    def __init__(self, refresh: Callable[[Any], object], frame: Any) -> None:
        self._refresh, self._frame = refresh, frame
        self._next: Any = None
        self._previous: Any = None

    def dispatch(self, _url: Any, _arguments: Any) -> None:
        self._refresh(self._frame.getController().getModel())

    def addStatusListener(self, listener: Any, url: Any) -> None:
        if (own := self._next.queryDispatch(url, "", 0)) is not None:
            own.addStatusListener(listener, url)

    def removeStatusListener(self, listener: Any, url: Any) -> None:
        if self._next is not None and (own := self._next.queryDispatch(url, "", 0)) is not None:
            own.removeStatusListener(listener, url)

    def getInterceptedURLs(self) -> tuple[str]:
        return (_COMMAND,)

    def queryDispatch(self, url: Any, target: str, flags: int) -> Any:
        own = None if self._next is None else self._next.queryDispatch(url, target, flags)
        return self if own is not None and url.Complete == _COMMAND else own

    def queryDispatches(self, requests: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(
            self.queryDispatch(each.FeatureURL, each.FrameName, each.SearchFlags) for each in requests
        )

    def getSlaveDispatchProvider(self) -> Any:
        return self._next

    def setSlaveDispatchProvider(self, provider: Any) -> None:
        self._next = provider

    def getMasterDispatchProvider(self) -> Any:
        return self._previous

    def setMasterDispatchProvider(self, provider: Any) -> None:
        self._previous = provider
