"""Someone else's app, with two explorers on its page."""

import panel as pn

import qpoly

first = qpoly.explore("cheb2", 5, kappa=4)
second = qpoly.explore("cup", problem=[[4.0, 1], [1, 3]], theme="dark")
readout = pn.bind(lambda setting: f"The host sees n = {setting['n']}.", first.param.setting)
pn.Column(
    pn.pane.HTML('<button id="own" data-set="n=1">The host\'s button</button>'),
    pn.pane.Str(readout),
    first,
    second,
    sizing_mode="stretch_width",
).servable(title="A host")
