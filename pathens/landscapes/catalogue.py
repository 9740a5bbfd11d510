"""Every landscape model, by the name that `landscape.model` gives it."""

from pathens.landscapes.classic import NK, Additive, HouseOfCards, RoughMountFuji
from pathens.landscapes.measured import NetworkModel, TableModel
from pathens.landscapes.model import Model
from pathens.landscapes.neutral import NeutralNetwork
from pathens.landscapes.protein.model import Protein

MODELS: dict[str, type[Model]] = {
    model.name: model
    for model in (Protein, NeutralNetwork, NK, HouseOfCards, Additive, RoughMountFuji, TableModel, NetworkModel)
}
