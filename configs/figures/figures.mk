# The figures. `make figures` builds them all and `make figure4` one; `make statements` checks the paper's statements.
FIGURES := $(addprefix figure,1 2 3 4 5 6)
RESULTS := results/figures
SQUARES := $(wildcard configs/figures/epistasis/*.csv)
PLOTTING := $(wildcard pathens/plots/*.py) pathens/cli/plot.py
# A result belongs to its config and to the version of pathens, which is in this file.
VERSION_FILE := pathens/__init__.py

.PHONY: figures $(FIGURES) statements docs-figures

figures: $(FIGURES)
$(FIGURES): %: figures/%.png
statements: figures/statements.md

figures/figure1.png: configs/figures/epistasis.yaml $(SQUARES)
figures/figure2.png: $(RESULTS)/neutral.h5 $(RESULTS)/network.h5 $(RESULTS)/network_recursion.h5
figures/figure3.png figures/figure5.png: configs/figures/protein.yaml
figures/figure4.png: $(RESULTS)/phases.h5 $(RESULTS)/no_adaptation.h5
figures/figure6.png: $(RESULTS)/plane.h5
$(RESULTS)/epistasis.h5: $(SQUARES)

figures/%.png: configs/figures/%.yaml $(PLOTTING) $(VERSION_FILE) | $(VENV)/has-plot
	$(PATHENS) plot $< --output $@

$(RESULTS)/%.h5: configs/figures/%.yaml $(VERSION_FILE) | $(VENV)/has-plot
	$(PATHENS) run $< --output $@ --force > /dev/null

$(RESULTS)/neutral.h5 $(RESULTS)/phases.h5: $(RESULTS)/%.h5: configs/%.yaml $(VERSION_FILE) | $(VENV)/has-plot
	$(PATHENS) run $< --output $@ --force > /dev/null

CHECKED := $(patsubst %,$(RESULTS)/%.h5,epistasis neutral network network_recursion phases no_adaptation)

figures/statements.md: $(wildcard docs/figures/statements/*.py) configs/figures/protein.yaml $(CHECKED)
	@mkdir -p $(@D)
	$(BIN)/python docs/figures/statements $(RESULTS) > $@

# Bring the pictures and the table in docs/ up to date.
docs-figures: $(FIGURES:%=figures/%.png) figures/statements.md
	$(BIN)/python docs/figures/refresh.py $^
