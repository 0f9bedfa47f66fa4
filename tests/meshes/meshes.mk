# make check-meshes    have Khronos's validator read the GLB files of `tessellate`. It installs that with npm.

tests/meshes/node_modules/.package-lock.json: tests/meshes/package-lock.json
	cd tests/meshes && npm ci --ignore-scripts --no-audit --no-fund

.PHONY: check-meshes
check-meshes: $(BUILD)/splined tests/meshes/node_modules/.package-lock.json
	@node tests/meshes/glb.test.js $(BUILD)/splined
