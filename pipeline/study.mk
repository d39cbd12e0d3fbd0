# The goals under results/, and status, audit and rerun. HYPERPERC names the program, and NEEDS
# what must be built first. hyperperc writes the rules from content; a second make schedules them.

STUDY ?= default
TABLE ?= $(if $(filter default,$(STUDY)),results,results/$(STUDY))/table2
EXECUTOR ?= local
export STUDY TABLE NUMBER REPLAY STAGE EXECUTOR PARTITION TIME ACCOUNT LATENCY

# A -j on the command line wins. With Slurm, a job here mostly waits.
ifeq ($(MAKELEVEL)$(filter -j%,$(shell printenv MAKEFLAGS)),0)
MAKEFLAGS += -j$(if $(filter slurm,$(EXECUTOR)),32,$(shell nproc))
endif
.SUFFIXES:

RESULTS := $(filter results/%,$(MAKECMDGOALS))
DRY := $(if $(findstring n,$(firstword -$(MAKEFLAGS))),--dry)

# Its argument goes to `hyperperc plan`. Under make -n the program may not be built yet.
schedule = $(if $(DRY),command -v $(HYPERPERC) > /dev/null || \
	{ echo 'Then every stage that is not current; make the tools first to see which.'; exit; };) \
	rules=$$($(HYPERPERC) plan $(DRY) --executor "$$EXECUTOR" $1) && \
	printf '%s\n' "$$rules" | $(MAKE) --no-print-directory -f -

.PHONY: $(RESULTS) scheduled status audit rerun

$(RESULTS): scheduled ; @:

scheduled: $(NEEDS)
	+@$(call schedule,$(foreach goal,$(RESULTS),'$(subst ','\'',$(goal))'))

rerun: $(NEEDS)
	+@$(call schedule,--study "$$STUDY" --rerun "$${STAGE:?name one; make status lists them}")

status: $(NEEDS) $(RESULTS)
	@$(HYPERPERC) status "$$STUDY"

audit: $(NEEDS) $(RESULTS)
	@$(HYPERPERC) audit $${REPLAY:+--replay "$$REPLAY"} -- "$$TABLE" "$$NUMBER"
